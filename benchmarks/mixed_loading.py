"""Adaptive storage of shared pallets against the better of the paper's two, in its 24 settings.

python benchmarks/mixed_loading.py [--seeds 5]
"""

import argparse
from itertools import product
from statistics import fmean

from wcs.planning.mixed_loading.rack import grid_trips
from wcs.planning.mixed_loading.study import paper_demands, study


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = range(parser.parse_args().seeds)
    print("in stock  warm-up  mean saving  worst setting  nearest beats dedicated down to s")
    for in_stock, warm_up in product((0.5, 0.75, 0.9), (25_000, 0)):
        demands = (paper_demands(100, 50_000, in_stock, warm_up, seed) for seed in seeds)
        runs = [s for each in demands for s in study(each, grid_trips(75), 2, [0.0, 1.0, 2.0])]
        savings = [run.saving for run in runs]
        won = [run for run in runs if run.cycles["nearest"].time < run.cycles["dedicated"].time]
        reach = {run.mixing_time: run.demand for run in sorted(won, key=lambda r: -float(r.demand))}
        print(
            f"{in_stock:8.0%} {warm_up:8,} {fmean(savings):+12.1%} {min(savings):+14.1%} ",
            ", ".join(f"{curve} at time {time:g}" for time, curve in sorted(reach.items())),
            flush=True,
        )


if __name__ == "__main__":
    main()
