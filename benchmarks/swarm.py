"""How often the seeded particle swarm finds the cheapest cross-aisle block, beside a plain swarm.

python benchmarks/swarm.py [FILE] [--seeds 50] [--need SLOTS:RATE ...]

With no file, the equipment and prices are those of Yang, Wu and Huo's Tables 1 and 2.
"""

import argparse
from pathlib import Path
from statistics import median
from time import perf_counter

from adapters.files.toml_file import read_toml
from wcs.planning.cross_aisle.brief import Brief
from wcs.planning.cross_aisle.exact import cheapest
from wcs.planning.cross_aisle.model import Model
from wcs.planning.cross_aisle.swarm import fly, seeded_start

SHUTTLE = {"speed": 2, "acceleration": 2, "handling": 2}
PAPER = {
    "need": {"slots": 1000, "rate": 1500},
    "space": {"aisles": 10, "tiers": 25, "columns": 125},
    "price": {"shuttle": 15, "cross_shuttle": 15, "lift": 30, "slot": 0.04},
    "equipment": {
        "tier_height": 0.8,
        "column_width": 0.8,
        "aisle_pitch": 3,
        "station_rate": 360,
        "shuttle": SHUTTLE,
        "cross_shuttle": SHUTTLE,
        "lift": {"speed": 6, "acceleration": 3, "handling": 2},
        "conveyor": {"length": 4, "speed": 0.7},
    },
}
PAPER_NEEDS = ["1000:1500", "3000:2500", "10000:3500"]


def compare(brief: Brief, seeds: int) -> None:
    print(f"{brief.need.slots:,} slots at {brief.need.rate:,g} an hour")
    began = perf_counter()
    model = Model(brief.equipment, brief.space)
    if not (best := cheapest(model, brief)):
        print("  no design fits")
        return
    least = best.cost(brief.price)
    print(f"  exact: {tuple(best)} costs {least:,.2f}, in {1e3 * (perf_counter() - began):.1f} ms")
    start = seeded_start(model, brief)
    print(f"  seeded start: {tuple(start)} costs {start.cost(brief.price):,.2f}")
    for name, seeded in (("seeded", True), ("plain", False)):
        began = perf_counter()
        flights = [fly(model, brief, seed, seeded) for seed in range(seeds)]
        ms = 1e3 * (perf_counter() - began) / seeds
        hits = [flight.costs.index(least) for flight in flights if flight.costs[-1] == least]
        when = f", at a median iteration of {median(hits):g}" if hits else ""
        print(f"  {name} swarm: optimal in {len(hits)} of {seeds}{when}; {ms:.0f} ms a run")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--need", action="append", metavar="SLOTS:RATE")
    given = parser.parse_args()
    brief = read_toml(given.file, Brief) if given.file else Brief.model_validate(PAPER)
    own = [f"{brief.need.slots}:{brief.need.rate}"]
    for each in given.need or (own if given.file else PAPER_NEEDS):
        tables = brief.model_dump()
        tables["need"] |= dict(zip(("slots", "rate"), each.split(":"), strict=True))
        compare(Brief.model_validate(tables), given.seeds)


if __name__ == "__main__":
    main()
