"""Shuttle aisles. Every site has one or two."""

from random import Random

from device_emulators.trials.equipment.kind import DRIVE, Kind, Tables, rack
from wcs.site.layout import Layout
from wcs.site.places import DeviceSpec, slot_name

LIFT_STOPS = {"storage-lift": "in", "retrieval-lift": "out", "shuttle-lift": "transfer"}


class ShuttleAisles(Kind):
    carriers = ("shuttle", *LIFT_STOPS)
    resting = ("slot",)

    def add_tables(self, tables: Tables, rng: Random) -> None:
        aisles = [rack(f"A{n}", 0.5, rng) for n in range(1, rng.choice([1, 1, 2]) + 1)]
        for aisle in aisles:
            aisle |= {
                "shuttles": rng.randint(1, aisle["tiers"]),
                "buffer_capacity": rng.randint(1, 3),
                "shuttle": DRIVE | {"deep_handling": 4.0},
                "tote_lift": DRIVE | {"handling": 1.5, "capacity": rng.randint(1, 3)},
                "shuttle_lift": DRIVE,
            }
        tables["shuttle_aisles"] = aisles

    def pushed_to(self, layout: Layout, carrier: DeviceSpec, rng: Random) -> str:
        aisle = layout.aisles[carrier.owner]
        tier = rng.randint(1, aisle.tiers)
        if carrier.kind in LIFT_STOPS:
            return f"{aisle.id}.{tier}.{LIFT_STOPS[carrier.kind]}"
        return slot_name(aisle.id, tier, rng.randrange(2 * aisle.columns), 1)
