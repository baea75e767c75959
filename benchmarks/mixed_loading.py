"""Adaptive storage of shared pallets against the better of the paper's two, in its 24 settings.

python benchmarks/mixed_loading.py [--seeds 5]
python benchmarks/mixed_loading.py --live    # the same demand under the controller, task by task
"""

import argparse
from itertools import product
from statistics import fmean

from device_emulators.simulation import Simulation
from wcs.planning.mixed_loading.cycles import POLICIES
from wcs.planning.mixed_loading.rack import grid_trips
from wcs.planning.mixed_loading.study import paper_demands, study
from wcs.protocol.work import read_request
from wcs.site.site import Site

CRANE = {"speed": 3, "acceleration": 0.6, "lift_speed": 1, "lift_acceleration": 0.5, "handling": 10}
RACK = {"id": "C1", "tiers": 2, "columns": 19, "tier_height": 1.7, "column_width": 1.16}


def live_cycle_s(storage, traffic):
    aisle = RACK | {"crane": CRANE, "mixing": {"handling": 30, "storage": storage}}
    world = Simulation(Site.model_validate({"name": "mixed", "crane_aisles": [aisle]}), [])
    untimed = len(traffic.opening) + traffic.warm_up
    for n, item in enumerate([*traffic.opening, *traffic.moves]):
        if n == untimed:
            began_s = world.now_s
        kind = "retrieve" if f"P{item}" in world.controller.inventory.loads else "store"
        task = {"id": f"t{n}", "type": kind, "load": f"P{item}", "sku": f"k{item}"}
        world.submit(read_request("task", task))
        world.finish()
    return (world.now_s - began_s) / (len(traffic.moves) - traffic.warm_up)


def live():
    for in_stock in (0.5, 0.9):
        for curve, traffic in list(paper_demands(100, 2000, in_stock, 2000, 0).items())[::3]:
            cycles = (f"{policy} {live_cycle_s(policy, traffic):.1f} s" for policy in POLICIES)
            print(f"{in_stock:.0%} in stock, s = {curve}:", ", ".join(cycles), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--live", action="store_true")
    args = parser.parse_args()
    if args.live:
        live()
        return
    seeds = range(args.seeds)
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
