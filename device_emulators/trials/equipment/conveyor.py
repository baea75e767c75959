"""The conveyor, its pick stations, and the waves in which orders come to them."""

from collections.abc import Iterable
from random import Random

from device_emulators.trials.equipment.kind import Kind, Tables, station
from wcs.site.site import Site


class Conveyor(Kind):
    jamming = ("merge", "station")

    def add_tables(self, tables: Tables, rng: Random) -> None:
        if rng.random() < (0.2 if tables["crane_aisles"] else 0.5):
            return
        stops = {aisle["id"]: 3.0 * n for n, aisle in enumerate(tables["shuttle_aisles"], 1)}
        tables["conveyor"] = {"length": 20, "speed": 1.5, "exit": 18, "aisles": stops} | {
            "capacity": rng.choice([1, 2, 20, 20]),
            "buffer_capacity": rng.randint(1, 4),
        }
        tables["stations"] = [
            station(f"S{n}", 8 + 3 * n, rng) | {"open_orders": rng.randint(1, 3)}
            for n in range(1, rng.randint(1, 2) + 1)
        ]
        if rng.random() < 0.5:
            size, interval = rng.choice([None, 1, 2, 4]), rng.choice([None, 20, 150])
            tables["waves"] = {"size": size, "interval": interval}

    def picked_from(self, site: Site) -> Iterable[str]:
        return site.conveyor.aisles if site.conveyor else ()
