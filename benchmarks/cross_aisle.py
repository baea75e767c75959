"""Cross-aisle blocks at saturation: `baseline` against the model, and `adaptive` against that.

python benchmarks/cross_aisle.py model [--seeds 3]
python benchmarks/cross_aisle.py strategies [--orders FILE] [--seeds 3]
"""

import argparse
import math
from collections import Counter
from itertools import count
from pathlib import Path
from random import Random
from statistics import fmean

from adapters.files.orders import read_orders
from device_emulators.demand.racks import load_ids, room, scatter
from device_emulators.demand.stock import stock_for
from device_emulators.simulation import Simulation, Stalled
from wcs.planning.cross_aisle.brief import Equipment, Space
from wcs.planning.cross_aisle.model import Design, Model
from wcs.protocol.work import RetrieveTask, StoreTask
from wcs.site.site import Site

SHUTTLE = {"speed": 2.0, "acceleration": 2.0, "handling": 2.0}
STEEL = {  # Table 1 of Yang, Wu and Huo
    "tier_height": 0.8,
    "column_width": 0.8,
    "aisle_pitch": 3.0,
    "shuttle": SHUTTLE,
    "cross_shuttle": SHUTTLE,
    "lift": {"speed": 6.0, "acceleration": 3.0, "handling": 2.0},
}
# Pickers so quick that they are never the limit.
STATION = {"handling": 2.0, "unit_handling": 0.0, "buffer_capacity": 24}
DESIGNS = {
    "shuttles": Design(tiers=6, aisles=2, columns=200, lifts=4),
    "cross shuttles": Design(tiers=4, aisles=8, columns=60, lifts=5),
    "lifts": Design(tiers=16, aisles=3, columns=40, lifts=2),
    "all alike": Design(tiers=9, aisles=3, columns=56, lifts=6),
}
TOTES_PER_SKU = 4
BATCH = 1000


def site_of(design, strategy, spread=False, **keys):
    """With `spread`, the lifts stand evenly along the front of the rack."""
    block = {"id": "X", "station": STATION} | design._asdict() | STEEL | keys
    if spread:
        pitch = STEEL["aisle_pitch"]
        apart = design.aisles * pitch / design.lifts
        block["lift_positions"] = [pitch / 2 + (n + 0.5) * apart for n in range(design.lifts)]
    return Site(name="bench", strategy=strategy, cross_aisle_blocks=[block])


def model_per_hour(design):
    """Retrieved totes leave by the outfeeds, so the stations' term is left out."""
    equipment = Equipment(**STEEL, station_rate=1e6, conveyor={"length": 4.0, "speed": 0.7})
    space = Space(aisles=design.aisles, tiers=design.tiers, columns=design.columns)
    return Model(equipment, space).throughput_per_hour(design)


def filled(site, fill, rng):
    totes = [(f"K{n // TOTES_PER_SKU}", 10) for n in range(room(site.aisles, fill))]
    return scatter(site.aisles, totes, load_ids("T"), rng)


def step(simulation):
    simulation.step()
    if simulation.now_s == math.inf:
        raise Stalled("Nothing moves.")


def per_hour(times_s, first, last):
    return 3600 * (last - first) / (times_s[last - 1] - times_s[first - 1])


def named_retrievals(site, seed):
    """Every tote is asked for at once, in random order. Counted while all tiers still have work."""
    rng, ended = Random(seed), []
    stock = filled(site, 0.9, rng)

    def listen(event):
        if event.type == "task.completed":
            ended.append(simulation.now_s)

    simulation = Simulation(site, stock, seed=seed, listen=listen)
    for row in rng.sample(stock, len(stock)):
        simulation.submit(RetrieveTask(id=row.load, load=row.load))
    while len(ended) < 1400:
        step(simulation)
    return per_hour(ended, 200, 1400)


def named_batch(site, seed):
    """To the last tote, or a strategy could gain by taking the easy ones first."""
    rng = Random(seed)
    stock = filled(site, 0.9, rng)
    simulation = Simulation(site, stock, seed=seed)
    for row in rng.sample(stock, BATCH):
        simulation.submit(RetrieveTask(id=row.load, load=row.load))
    simulation.finish()
    return 3600 * BATCH / simulation.now_s


def both_ways(site, seed):
    """Retrievals by SKU, 120 open at a time. A store of the same SKU follows each.

    A fifth of the SKUs draw about 60% of the requests. The first half of the run is not counted.
    """
    rng, names, stored, events = Random(seed), map(str, count()), [], []
    stock = filled(site, 0.7, rng)
    free = Counter(row.sku for row in stock)
    skus, asked = list(free), {}
    simulation = Simulation(site, stock, seed=seed, listen=events.append)

    def retrieve():
        while not free[sku := skus[int(len(skus) * rng.random() ** 3)]]:
            pass
        free[sku] -= 1
        asked[name := next(names)] = sku
        simulation.submit(RetrieveTask(id=name, sku=sku))

    for _ in range(120):
        retrieve()
    while len(stored) < 3000:
        step(simulation)
        while events:
            if (event := events.pop()).type != "task.completed":
                continue
            sku = asked.pop(event.id)
            if event.kind == "retrieve":
                asked[name := next(names)] = sku
                simulation.submit(StoreTask(id=name, load=f"N{name}", sku=sku, quantity=10))
            else:
                stored.append(simulation.now_s)
                free[sku] += 1
                retrieve()
    return per_hour(stored, 1500, 3000)


def orders_at_once(orders):
    def run(site, seed):
        """Order lines, until 80% of them have been begun. The rest is the tail of a few orders."""
        begun_s = {}

        def log(move):
            if move.op == "take":
                begun_s.setdefault((move.order, move.sku), simulation.now_s)

        simulation = Simulation(site, stock_for(site, orders, seed), seed=seed, log=log)
        for order in orders:
            simulation.submit(order.request)
        simulation.finish()
        return per_hour(list(begun_s.values()), 1, int(0.8 * len(begun_s)))

    return run


def mean_of(run, site, seeds):
    return fmean(run(site, seed) for seed in range(seeds))


def against_the_model(args):
    cases = {f"buffers of {n}": {"buffer_capacity": n} for n in (1, 2, 8)}
    cases["lifts spread"] = {"spread": True}
    print(f"{'bound by':15} {'model':>6} " + " ".join(f"{name:>15}" for name in cases))
    for name, design in DESIGNS.items():
        model = model_per_hour(design)
        sites = [site_of(design, "baseline", **keys) for keys in cases.values()]
        rates = [mean_of(named_retrievals, site, args.seeds) for site in sites]
        cells = " ".join(f"{rate:7.0f} {rate / model - 1:+7.1%}" for rate in rates)
        print(f"{name:15} {model:6.0f} {cells}", flush=True)


def against_baseline(args):
    runs = {"named retrievals": named_batch, "both ways": both_ways}
    if args.orders:
        runs["orders"] = orders_at_once(read_orders(args.orders).orders)
    print(f"{'bound by':15} {'work':17} baseline adaptive")
    for name, design in DESIGNS.items():
        for work, run in runs.items():
            sites = (site_of(design, s, spread=True) for s in ("baseline", "adaptive"))
            base, ours = (mean_of(run, site, args.seeds) for site in sites)
            print(
                f"{name:15} {work:17} {base:8.0f} {ours:8.0f} {ours / base - 1:+7.1%}", flush=True
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["model", "strategies"])
    parser.add_argument("--orders", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    (against_the_model if args.study == "model" else against_baseline)(args)


if __name__ == "__main__":
    main()
