"""Tote visits and order times for order files.

python benchmarks/order_days.py ORDERS... [--site ecommerce] [--seeds 3]
"""

import argparse
from pathlib import Path
from statistics import fmean

from adapters.files.orders import read_orders
from adapters.files.sites import load_site
from device_emulators.demand.stock import stock_for
from device_emulators.simulation import simulate


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--site", default="ecommerce")
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    site = load_site(args.site)
    print(f"{'file':16} {'strategy':10} tote visits | order mean s, p95 s | by seed")
    for path in args.files:
        orders = read_orders(path).orders
        stocks = {seed: stock_for(site, orders, seed) for seed in range(args.seeds)}
        for name in ("published", "adaptive"):
            reports = [
                simulate(site.with_strategy(name), stock, orders, seed=seed).report()
                for seed, stock in stocks.items()
            ]
            visits = [report["tote_visits"] for report in reports]
            mean_s, p95_s = (fmean(r["order"][key] for r in reports) for key in ("mean_s", "p95_s"))
            figures = f"{fmean(visits):11.0f} | {mean_s:12.0f} {p95_s:6.0f}"
            print(f"{path.name:16} {name:10} {figures} | {visits}", flush=True)


if __name__ == "__main__":
    main()
