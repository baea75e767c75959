"""Crane aisles."""

from random import Random

from device_emulators.trials.equipment.kind import DRIVE, Kind, Tables, rack
from wcs.site.layout import Layout
from wcs.site.places import DeviceSpec, slot_name


class CraneAisles(Kind):
    carriers = ("crane",)

    def add_tables(self, tables: Tables, rng: Random) -> None:
        crane = DRIVE | {"lift_speed": 1.0, "lift_acceleration": 0.5, "handling": 6.0}
        tables["crane_aisles"] = [
            rack(f"C{n + 1}", 1.6, rng) | {"crane": crane}
            for n in range(rng.choice([0, 0, 1, 1, 1, 2]))
        ]

    def pushed_to(self, layout: Layout, carrier: DeviceSpec, rng: Random) -> str:
        aisle = layout.aisles[carrier.owner]
        return slot_name(aisle.id, rng.randint(1, aisle.tiers), rng.randrange(2 * aisle.columns), 1)
