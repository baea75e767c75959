"""How long the shipped dispenser line stands still: look-ahead against the safety-stock trigger.

python benchmarks/dispensers.py [--seeds 3] [--orders 1000] [--rates 600 750] [--people 3]

Orders come in batches, at a mean rate an hour. Both policies get the same orders and people.
"""

import argparse
import math
import tomllib
from pathlib import Path
from random import Random
from statistics import fmean

from device_emulators.simulation import simulate
from wcs.protocol.work import Line, NewOrder, Scheduled
from wcs.site.site import Site

SITE = Path(__file__).parents[1] / "config" / "sites" / "dispensers.toml"
MEAN_LINES, MEAN_PIECES = 8, 3


def site_with(people):
    tables = tomllib.loads(SITE.read_text(encoding="utf-8"))
    tables["dispenser_lines"][0]["restockers"]["people"] = people
    return Site.model_validate(tables)


def orders(site, count, rate_per_hour, batch, seed):
    """A SKU's share falls with its rank, from 1,651 to 10 as in Liu et al.'s flows."""
    rng, skus = Random(seed), [row.sku for row in site.dispenser_lines[0].skus]
    shares = [n**-0.6 * math.exp(-n / 38) for n in range(1, len(skus) + 1)]
    work, at_s = [], 0.0
    for n in range(count):
        if n % batch == 0 and n:
            at_s += rng.gammavariate(batch, 3600 / rate_per_hour)
        lines = tuple(
            Line(sku=sku, quantity=rng.randint(1, 2 * MEAN_PIECES - 1))
            for sku in rng.choices(skus, shares, k=rng.randint(1, 2 * MEAN_LINES - 1))
        )
        work.append(Scheduled(at_s, NewOrder(id=f"o{n}", lines=lines)))
    return work


def run(site, work):
    report = simulate(site, [], work).report()
    line = report["dispensers"]
    assert report["units_ordered"] == report["units_picked"] == line["pieces"], report
    restocks = line["channel_restocks"] + line["feeder_restocks"]
    return line["standstill_s"], restocks, report["order"]["mean_s"], report["elapsed_s"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--orders", type=int, default=1000)
    parser.add_argument("--rates", type=float, nargs="+", default=[600, 750, 2000])
    parser.add_argument("--batches", type=int, nargs="+", default=[1, 50])
    parser.add_argument("--people", type=int, default=3)
    args = parser.parse_args()
    site = site_with(args.people)
    print("Each pair is the trigger, then look-ahead.")
    print("orders/h batch   standstill_s  ratio  worst      restocks  mean order_s     elapsed_s")
    for rate in args.rates:
        for batch in args.batches:
            days = [orders(site, args.orders, rate, batch, seed) for seed in range(args.seeds)]
            trigger, ahead = (
                [run(site.with_strategy(name), day) for day in days]
                for name in ("baseline", "adaptive")
            )
            means = [[fmean(run[n] for run in runs) for runs in (trigger, ahead)] for n in range(4)]
            worst = max(b[0] / max(a[0], 1) for a, b in zip(trigger, ahead, strict=True))
            stood, *others = (f"{a:7.0f}{b:7.0f}" for a, b in means)
            ratio = means[0][1] / max(means[0][0], 1)
            print(f"{rate:8.0f}{batch:6} {stood}{ratio:7.2f}{worst:7.2f}", *others, sep="")


if __name__ == "__main__":
    main()
