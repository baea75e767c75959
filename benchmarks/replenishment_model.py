"""The model's replenishment hours beside the controller's, under the model's assumptions.

    python benchmarks/replenishment_model.py ORDERS [--orders 50] [--shares 0 0.1 1]

The site is Table 2: two cranes, and a rail, conveyor and stations too quick to matter, with
queues of 64 pallets, so that neither side waits for the other. Storage is random.
Each wave is released with the pick station paused, timed until every device is still, and then
picked. `paired` has no other traffic. Under `paper`, every move of replenishment brings
a move the other way, of some other load, which is what makes it cost a whole cycle.
"""

import argparse
import gc
import math
from collections import Counter
from itertools import count
from pathlib import Path
from random import Random

from adapters.files.orders import read_orders
from adapters.files.sites import load_site
from device_emulators.simulation import Simulation
from wcs.planning.replenishment.model import Model
from wcs.planning.replenishment.structure import orders_of, waves_of
from wcs.policies.strategies import strategy_of
from wcs.protocol.verbs import Pause, ReleaseWave, Resume
from wcs.protocol.work import NewOrder, RetrieveTask, StoreTask
from wcs.site.pace import paired_pace, published_pace
from wcs.site.site import Site
from wcs.site.stock import StockRow

PACES = {"paper": published_pace, "paired": paired_pace}
OTHER_LOADS = 0.05  # of the slots, for the other traffic


def table_2(share):
    """Under our policy if the share is None."""
    combined, quick = load_site("combined"), {"handling": 0.1, "unit_handling": 0.0}
    vehicle = {"speed": 20.0, "acceleration": 50.0, "handling": 0.1}
    decant = {"position": 8, "rail_position": 2, "pallet_capacity": 64, "buffer_capacity": 16}
    return Site.model_validate(
        {
            "name": "table-2",
            "strategy": "baseline",
            "policies": {"replenishment": "adaptive" if share is None else "published"},
            "replenishment": {"share": share or 0},
            "waves": {},
            "crane_aisles": combined.crane_aisles[:2],
            "shuttle_aisles": combined.shuttle_aisles,
            "rail": {"vehicle": vehicle, "aisles": {"C1": 0, "C2": 4}, "buffer_capacity": 6},
            "conveyor": {"length": 36, "speed": 10, "handling": 0.1, "aisles": {"A1": 3}},
            "decant_stations": [{"id": f"D{n}"} | decant | quick for n in (1, 2)],
            "stations": [{"id": "S1", "position": 20} | quick],
        }
    )


def opening_stock(site, orders, rng):
    """Full pallets, empty totes and some other loads, all in random slots."""

    def slots(aisles):
        names = [
            f"{aisle.id}.{tier + 1}.{column + 1}.{side}1"
            for aisle in aisles
            for tier in range(aisle.tiers)
            for column in range(aisle.columns)
            for side in "LR"
        ]
        return rng.sample(names, len(names))

    pallets, totes, whole = slots(site.crane_aisles), slots(site.shuttle_aisles), 384
    units, rows = sum(map(Counter, orders), Counter()), []
    for name, free in (("pallet", pallets), ("tote", totes)):
        rows += [StockRow(f"{name}{n}", free.pop()) for n in range(int(OTHER_LOADS * len(free)))]
    for sku, total in units.items():
        for _ in range(-(-total // whole)):
            if len(pallets) < 24:
                raise SystemExit("Table 2 has too few pallet slots for so many --orders.")
            rows.append(StockRow(f"P{len(rows)}", pallets.pop(), sku, whole))
    return rows + [StockRow(f"E{n}", slot, None, 0) for n, slot in enumerate(totes[120:])]


class OtherTraffic:
    """Answers each retrieval of replenishment with a store, and each store with a retrieval."""

    def __init__(self, stock, rng):
        self.rng, self.ids, self.due, self.on = rng, count(), [], False
        self.stored = {
            kind: [row.load for row in stock if row.load.startswith(kind)]
            for kind in ("pallet", "tote")
        }

    def moved(self, move):
        kind = {"crane": "pallet", "shuttle": "tote"}.get(move.device[3:].rstrip("-0123456789"))
        if not kind or move.op == "move" or move.location[-2] not in "LR":
            return
        if move.load.startswith(kind):
            self.stored[kind] += [move.load] if move.op == "drop" else []
        elif self.on:
            self.due.append((kind, move.op))

    def requests(self):
        due, self.due = self.due, []
        for kind, op in due:
            name, stored = f"{kind}-{next(self.ids)}", self.stored[kind]
            if op == "pick":
                yield StoreTask(id=name, load=name, kind=kind)
            elif stored:
                yield RetrieveTask(id=name, load=stored.pop(self.rng.randrange(len(stored))))
            else:
                self.due.append((kind, op))  # until one of the stores has ended


def simulated_hours(site, orders, size, partners, seed=1):
    rng, ids, total_s = Random(seed), count(), 0.0
    stock = opening_stock(site, orders, rng)
    other = OtherTraffic(stock, rng)
    simulation = Simulation(site, stock, seed=seed, log=other.moved)
    for wave in waves_of(orders, size):
        began_s, other.on = simulation.now_s, partners
        simulation.operate(Pause(by="benchmark", target="S1"))
        for order in wave:
            lines = [{"sku": sku, "quantity": units} for sku, units in order.items()]
            simulation.submit(NewOrder(id=f"o{next(ids)}", lines=lines))
        simulation.operate(ReleaseWave(by="benchmark"))
        while simulation.plant.next_wake_s < math.inf:
            simulation.step()
            for request in other.requests():
                simulation.submit(request)
        assert not (simulation.controller.tasks or other.due), "the other traffic has not ended"
        total_s, other.on = total_s + simulation.now_s - began_s, False
        simulation.operate(Resume(by="benchmark", target="S1"))
        simulation.finish()
    return total_s / 3600


def both_hours(accounting, share, orders, size):
    """The model's and the simulator's. Both learn the SKUs' turnover as the orders come."""
    site = table_2(share)
    model = Model(site, PACES[accounting](site), orders, size)
    planned = model.play(strategy_of(site).replenishment.units, site.replenishment.share)
    return planned.hours, simulated_hours(site, orders, size, accounting == "paper")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--orders", type=int, default=50)
    parser.add_argument("--wave-size", type=int, default=25)
    parser.add_argument("--shares", type=float, nargs="+", default=[0, 0.1, 1])
    parser.add_argument("--accounting", choices=PACES, nargs="+", default=list(PACES))
    args = parser.parse_args()
    gc.set_threshold(200_000, 50, 100)  # as `wcs simulate` does
    orders = orders_of(read_orders(args.file).orders)[: args.orders]
    for accounting in args.accounting:
        for share in [None, *args.shares]:
            model, simulated = both_hours(accounting, share, orders, args.wave_size)
            policy = "ours" if share is None else f"share {share:g}"
            print(
                f"{accounting:7} {policy:10} model {model:6.2f} h, simulator"
                f" {simulated:6.2f} h: {model / simulated - 1:+.1%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
