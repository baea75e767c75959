"""A dispenser line with small channels, so that restocks are many. Its SKUs are its own."""

from random import Random

from device_emulators.trials.equipment.kind import Kind, Person, Tables, Watcher
from device_emulators.trials.equipment.pieces import Pieces
from wcs.protocol.work import CancelOrder, CancelTask, Line, NewOrder, ReceiveTask, Request
from wcs.site.site import Site

SHARE = 0.25  # of the sites


class Dispensers(Kind):
    jamming = ("dispenser", "dispenser-belt")

    def add_tables(self, tables: Tables, rng: Random) -> None:
        if rng.random() >= SHARE:
            return
        skus = [
            {"sku": f"piece{n}", "mode": rng.choice(["high_volume", "low_volume"])}
            | {"channels": rng.randint(1, 2), "reserve": rng.choice([None, None, 0, 15, 60])}
            for n in range(rng.randint(1, 5))
        ]
        modes = {
            mode: {
                "channel_capacity": rng.randint(2, most),
                "safety_stock": rng.choice([0, 3, 30]),
                "feeder_capacity": rng.randint(3, 2 * most),
                "feeder_safety_stock": rng.choice([0, 5]),
                "cycle": rng.choice([0.5, 3.0]),
                "width": rng.choice([0.2, 1.0]),
            }
            for mode, most in (("high_volume", 25), ("low_volume", 8))
        }
        people = {"people": rng.randint(1, 3), "timeout": rng.choice([5, 60])}
        people |= {"handling": 3, "feeder_handling": 3, "reserve_distance": 2}
        tables["dispenser_lines"] = [{"id": "L1", "skus": skus, "restockers": people, **modes}]

    def vary(self, site: Site, request: Request, rng: Random) -> Request:
        if not site.dispenser_lines or isinstance(request, CancelOrder | CancelTask):
            return request
        skus, roll = [row.sku for row in site.dispenser_lines[0].skus], rng.random()
        if roll < 0.07:
            return ReceiveTask(id=request.id, sku=rng.choice(skus), quantity=rng.randint(1, 30))
        if roll > 0.7:
            return request
        named = rng.choices([*skus, *skus, "stranger"], k=rng.randint(1, 3))
        lines = tuple(Line(sku=sku, quantity=rng.randint(1, 12)) for sku in named)
        return NewOrder(id=request.id, lines=lines, priority=rng.choice([0, 0, 1]))

    def watchers(self, person: Person) -> list[Watcher]:
        return [Pieces(person, line) for line in person.layout.site.dispenser_lines]
