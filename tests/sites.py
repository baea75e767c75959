"""Small sites and stock for tests."""

from random import Random

from wcs.site.site import Site
from wcs.site.stock import StockRow

STRATEGIES = ("baseline", "published", "adaptive")


def shuttle_aisle(**changes):
    table = {
        "id": "A1",
        "tiers": 3,
        "columns": 10,
        "depth": 2,
        "tier_height": 0.5,
        "column_width": 0.55,
        "shuttles": 3,
        "buffer_capacity": 2,
        "shuttle": {"speed": 4.0, "acceleration": 1.5, "handling": 4.0, "deep_handling": 6.0},
        "tote_lift": {"speed": 4.0, "acceleration": 6.0, "handling": 1.75, "capacity": 2},
        "shuttle_lift": {"speed": 3.0, "acceleration": 3.0, "handling": 5.0},
    } | changes
    if "tier_heights" in changes:
        del table["tier_height"]
    return table


def crane_aisle(**changes):
    crane = {"speed": 3.0, "acceleration": 0.6, "lift_speed": 1.0, "lift_acceleration": 0.5}
    table = {
        "id": "C1",
        "tiers": 3,
        "columns": 10,
        "depth": 1,
        "tier_height": 1.7,
        "column_width": 1.16,
        "crane": crane | {"handling": 10.0},
    } | changes
    if "tier_heights" in changes:
        del table["tier_height"]
    return table


def one_aisle(strategy="published", site=(), **changes):
    tables = {"shuttle_aisles": [shuttle_aisle(**changes)], **dict(site)}
    return Site.model_validate({"name": "test", "strategy": strategy, **tables})


def one_crane(strategy="published", **changes):
    tables = {"crane_aisles": [crane_aisle(**changes)]}
    return Site.model_validate({"name": "test", "strategy": strategy, **tables})


def with_stations(strategy="published", stations=2, station=(), conveyor=(), **changes):
    """A tier-captive aisle and a tier-to-tier one, on a conveyor."""
    loop = {"length": 30, "speed": 1.0, "exit": 28, "aisles": {"A1": 4, "A2": 8}}
    return Site.model_validate(
        {
            "name": "test",
            "strategy": strategy,
            "shuttle_aisles": [
                shuttle_aisle(**changes),
                shuttle_aisle(**changes | {"id": "A2", "shuttles": 1}),
            ],
            "conveyor": loop | dict(conveyor),
            "stations": [
                {"id": f"S{n}", "position": 12 + 4 * n, "buffer_capacity": 4, "open_orders": 2}
                | dict(station)
                for n in range(1, stations + 1)
            ],
        }
    )


def combined(strategy="adaptive", decant=(), aisle=(), **tables):
    """Two crane aisles on a rail, two decant stations, and a shuttle aisle with a pick station."""
    vehicle = {"speed": 2.0, "acceleration": 1.5, "handling": 1.0}
    return Site.model_validate(
        {
            "name": "test",
            "strategy": strategy,
            "shuttle_aisles": [shuttle_aisle(**{"depth": 1} | dict(aisle))],
            "crane_aisles": [crane_aisle(), crane_aisle(id="C2")],
            "conveyor": {"length": 30, "speed": 1.0, "exit": 28, "aisles": {"A1": 4}},
            "stations": [{"id": "S1", "position": 20, "buffer_capacity": 4, "open_orders": 2}],
            "rail": {"vehicle": vehicle, "aisles": {"C1": 4, "C2": 8}},
            "decant_stations": [
                {"id": f"D{n}", "position": 6 + 3 * n, "rail_position": 8 + 3 * n}
                | {"buffer_capacity": 3, "pallet_capacity": 2}
                | dict(decant)
                for n in (1, 2)
            ],
            "catalogue": {"units_per_tote": 10, "units_per_pallet": 40},
        }
        | tables
    )


def empty_totes(count):
    """For the shuttle aisle of `combined`."""
    slots = [f"A1.{t}.{c}.{side}1" for c in range(1, 11) for t in (1, 2, 3) for side in "LR"]
    return [StockRow(f"E{n}", slot, None, 0) for n, slot in enumerate(slots[-count:])]


def stock(**places):
    """stock(T1="A1.1.1.L1", T2=("A1.2.1.L2", "pen", 5))"""
    return [
        StockRow(load, *((place,) if isinstance(place, str) else place))
        for load, place in places.items()
    ]


def filled(site, fill, skus=0, units=10, seed=0):
    """Every tier to the same share, deep slots first."""
    rng, rows = Random(seed), []
    for aisle in site.aisles:
        lanes = [(c, side) for c in range(1, aisle.columns + 1) for side in "LR"]
        for tier in range(1, aisle.tiers + 1):
            slots = []
            for depth in range(aisle.depth, 0, -1):
                rng.shuffle(lanes)
                slots += [f"{aisle.id}.{tier}.{c}.{side}{depth}" for c, side in lanes]
            for slot in slots[: round(fill * len(slots))]:
                contents = (f"sku{rng.randrange(skus)}", units) if skus else ()
                rows.append(StockRow(f"T{len(rows) + 1}", slot, *contents))
    return rows
