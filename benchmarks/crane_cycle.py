"""A crane's dual cycle, half full, with ten stores and ten random retrievals always waiting.

    python benchmarks/crane_cycle.py SITE [--cycles 4000]

It runs the site's first crane aisle. The first half of the cycles is warm-up.
"""

import argparse
from itertools import count
from random import Random
from typing import get_args

from adapters.files.sites import load_site
from device_emulators.demand.steady import opening_stock
from device_emulators.simulation import Simulation
from wcs.protocol.work import RetrieveTask, StoreTask
from wcs.site.site import Site, StrategyName

WAITING = 10


def dual_cycle_s(site, cycles, seed):
    rng, ids, events, ends_s = Random(seed), count(), [], []
    stock = opening_stock(site, 0.5, rng)
    stored = [row.load for row in stock]
    simulation = Simulation(site, stock, seed=seed, listen=events.append)

    def ask(kind):
        name = f"t{next(ids)}"
        if kind == "store":
            simulation.submit(StoreTask(id=name, load=f"P{name}"))
        else:
            simulation.submit(RetrieveTask(id=name, load=stored.pop(rng.randrange(len(stored)))))

    for kind in ("store", "retrieve") * WAITING:
        ask(kind)
    while len(ends_s) < 2 * cycles:
        simulation.step()
        ended = [event for event in events if event.type == "task.completed"]
        events.clear()
        for event in ended:
            ends_s.append((simulation.now_s, event.kind))
            if event.kind == "store":
                stored.append(event.load)
            ask(event.kind)
    kinds = [kind for _, kind in ends_s[cycles:]]
    # By the scarcer kind, so that doing only the quicker one gains nothing.
    return (ends_s[-1][0] - ends_s[cycles - 1][0]) / min(map(kinds.count, ("store", "retrieve")))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site")
    parser.add_argument("--cycles", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    site = Site(name="bench", crane_aisles=load_site(args.site).crane_aisles[:1])
    for name in get_args(StrategyName):
        print(f"{name:10} {dual_cycle_s(site.with_strategy(name), args.cycles, args.seed):.1f} s")


if __name__ == "__main__":
    main()
