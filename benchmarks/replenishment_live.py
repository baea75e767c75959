"""Real days on `combined` in the simulator: our replenishment beside the paper's at each share.

    python benchmarks/replenishment_live.py ORDERS... [--shares 0 0.01 0.05] [--at-once]

Only `[policies] replenishment` and the share differ between runs. The files run in a row, a day
apart, or with `--at-once` all at the start.
"""

import argparse
import gc
from dataclasses import replace
from pathlib import Path

from adapters.files.orders import read_orders
from adapters.files.sites import load_site
from device_emulators.demand.stock import fitted_to, stock_for
from device_emulators.simulation import simulate
from wcs.site.site import Policies, Replenishment


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--site", default="combined")
    parser.add_argument("--shares", type=float, nargs="*", default=[0, 0.01, 0.02, 0.05, 0.66])
    parser.add_argument("--at-once", action="store_true", help="all orders come at the start")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    gc.set_threshold(200_000, 50, 100)  # as `wcs simulate` does
    orders = [
        replace(order, at_s=0.0 if args.at_once else order.at_s + day * 86_400)
        for day, file in enumerate(args.files)
        for order in read_orders(file).orders
    ]
    orders.sort(key=lambda order: order.at_s)
    ours = fitted_to(load_site(args.site), orders).site
    stock, sites = stock_for(ours, orders, args.seed), {"ours": ours}
    for share in args.shares:
        policies, table = Policies(replenishment="published"), Replenishment(share=share)
        changes = {"policies": policies, "replenishment": table}
        sites[f"share {share:g}"] = ours.model_copy(update=changes)
    for name, site in sites.items():
        report = simulate(site, stock, orders, seed=args.seed).report()
        print(
            f"{name:10} ends after {report['elapsed_s'] / 3600:5.2f} h, mean order"
            f" {report['order']['mean_s'] / 60:4.0f} min,"
            f" {report['units_picked']:,} of {report['units_ordered']:,} units",
            flush=True,
        )


if __name__ == "__main__":
    main()
