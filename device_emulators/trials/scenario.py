"""A random small site, its stock and its work."""

from dataclasses import dataclass
from random import Random
from typing import Any, get_args

from wcs.protocol.work import (
    CancelOrder,
    CancelTask,
    Line,
    NewOrder,
    Request,
    RetrieveTask,
    Scheduled,
    StoreTask,
)
from wcs.site.aisles import Aisle
from wcs.site.site import Site, StrategyName, Timing
from wcs.site.stock import StockRow

SKUS = [f"sku{n}" for n in range(6)]
WORK_S = 600.0  # work comes, and faults strike, for this long


@dataclass(frozen=True)
class Scenario:
    site: Site
    stock: list[StockRow]
    work: list[Scheduled]
    speed: float  # the higher, the longer the link's delays are beside the devices' steps


def scenario(rng: Random, timing: Timing) -> Scenario:
    site = _site(rng).model_copy(update={"timing": timing})
    stock = [row for aisle in site.aisles for row in _stock(aisle, rng)]
    return Scenario(site, stock, _work(site, stock, rng), rng.choice([2.0, 5.0, 10.0]))


def _rack(name: str, height: float, rng: Random) -> dict[str, Any]:
    tiers = rng.randint(2, 4)
    return {
        "id": name,
        "tiers": tiers,
        "columns": rng.randint(3, 8),
        "depth": rng.choice([1, 2, 2]),
        "tier_heights": [height * rng.choice([1, 1, 1.5]) for _ in range(tiers)],
        "column_width": 0.6,
    }


def _site(rng: Random) -> Site:
    drive = {"speed": 3.0, "acceleration": 1.5, "handling": 3.0}
    conveyed = rng.random() < 0.5
    aisles = [_rack(f"A{n}", 0.5, rng) for n in range(1, rng.choice([1, 1, 2]) + 1)]
    for aisle in aisles:
        aisle |= {
            "shuttles": rng.randint(1, aisle["tiers"]),
            "buffer_capacity": rng.randint(1, 3),
            "shuttle": drive | {"deep_handling": 4.0},
            "tote_lift": drive | {"handling": 1.5, "capacity": rng.randint(1, 3)},
            "shuttle_lift": drive,
        }
    tables: dict[str, Any] = {"shuttle_aisles": aisles}
    if rng.random() < 0.35:
        crane = drive | {"lift_speed": 1.0, "lift_acceleration": 0.5, "handling": 6.0}
        tables["crane_aisles"] = [_rack("C1", 1.6, rng) | {"crane": crane}]
    if conveyed:
        stops = {aisle["id"]: 3.0 * n for n, aisle in enumerate(aisles, 1)}
        tables["conveyor"] = {"length": 20, "speed": 1.5, "exit": 18, "aisles": stops} | {
            "capacity": rng.choice([2, 20]),
            "buffer_capacity": rng.randint(1, 4),
        }
        tables["stations"] = [
            {"id": f"S{n}", "position": 8 + 3 * n}
            | {"buffer_capacity": rng.randint(1, 4), "open_orders": rng.randint(1, 3)}
            for n in range(1, rng.randint(1, 2) + 1)
        ]
    strategy = rng.choice([*get_args(StrategyName), "adaptive"])
    return Site.model_validate({"name": "trial", "strategy": strategy, **tables})


def _stock(aisle: Aisle, rng: Random) -> list[StockRow]:
    fill, slots = rng.uniform(0.2, 0.85), []
    for tier in range(1, aisle.tiers + 1):
        lanes = [f"{c}.{side}" for c in range(1, aisle.columns + 1) for side in "LR"]
        places = [
            f"{aisle.id}.{tier}.{lane}{depth}"
            for depth in range(aisle.depth, 0, -1)
            for lane in rng.sample(lanes, len(lanes))
        ]
        slots += places[: int(fill * len(places))]
    return [
        StockRow(f"{aisle.id}-{n}", slot, rng.choice(SKUS), rng.randint(1, 12))
        for n, slot in enumerate(slots)
    ]


def _work(site: Site, stock: list[StockRow], rng: Random) -> list[Scheduled]:
    loads, stations = [row.load for row in stock], [station.id for station in site.stations]
    work: list[Scheduled] = []
    for n, at_s in enumerate(sorted(rng.uniform(0, WORK_S) for _ in range(rng.randint(15, 45)))):
        recent, roll, name = [item.request for item in work[-4:]], rng.random(), f"w{n}"
        request: Request
        if roll < 0.1 and recent:
            target = rng.choice(recent)
            request = (CancelTask if target.topic == "task" else CancelOrder)(
                id=name, target=target.id
            )
        elif roll < 0.35 and stations:
            lines = [Line(sku=sku, quantity=rng.randint(1, 9)) for sku in rng.sample(SKUS, 2)]
            request = NewOrder(id=name, lines=tuple(lines), priority=rng.choice([0, 0, 1]))
        elif roll < 0.65:
            loads.append(f"N{n}")
            request = StoreTask(
                id=name,
                load=loads[-1],
                sku=rng.choice(SKUS),
                quantity=rng.randint(1, 12),
                height=rng.choice([None, None, 0.4, 0.7, 1.5]),
            )
        else:
            tasks = [request.id for request in recent if request.topic == "task"]
            by_sku = rng.random() < 0.25
            request = RetrieveTask(
                id=name,
                load=None if by_sku else rng.choice(loads + loads[-3:] * 4),
                sku=rng.choice(SKUS) if by_sku else None,
                to=rng.choice([None, None, *stations]),
                priority=rng.choice([0, 0, 0, 1, -1]),
                after=rng.choice(tasks) if tasks and rng.random() < 0.3 else None,
            )
        timed = isinstance(request, RetrieveTask | NewOrder) and rng.random() < 0.2
        work.append(Scheduled(at_s, request, at_s + rng.uniform(0, 300) if timed else None))
    return work
