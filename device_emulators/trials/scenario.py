"""A random small site, its stock and its work. Each kind of equipment adds its part."""

from dataclasses import dataclass
from random import Random
from typing import Any, get_args

from device_emulators.trials.equipment import KINDS
from device_emulators.trials.goods import LOTS, SKUS, WORK_S, Goods
from wcs.protocol.work import (
    CancelOrder,
    CancelTask,
    CountTask,
    HoldTask,
    Line,
    NewOrder,
    ReleaseTask,
    Request,
    RetrieveTask,
    Scheduled,
    StoreTask,
)
from wcs.site.aisles import Aisle
from wcs.site.site import Site, StrategyName, Timing
from wcs.site.stock import StockRow


@dataclass(frozen=True)
class Scenario:
    site: Site
    stock: list[StockRow]
    work: list[Scheduled]
    speed: float  # the higher, the longer the link's delays are beside the devices' steps


def scenario(rng: Random, timing: Timing) -> Scenario:
    site, speed = _site(rng, timing), rng.choice([2.0, 5.0, 10.0])
    goods = Goods(rng, speed)
    stock = [row for aisle in site.aisles for row in _stock(aisle, goods, rng)]
    for kind in KINDS:
        stock = kind.stock(site, stock, goods, rng)
    return Scenario(site, stock, _Wms(site, stock, goods, rng).work(), speed)


def _site(rng: Random, timing: Timing) -> Site:
    strategy = rng.choice([*get_args(StrategyName), "adaptive"])
    tables: dict[str, Any] = {"name": "trial", "strategy": strategy, "timing": timing}
    for kind in KINDS:
        kind.add_tables(tables, rng)
    return Site.model_validate(tables)


def _stock(aisle: Aisle, goods: Goods, rng: Random) -> list[StockRow]:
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
        StockRow(f"{aisle.id}-{n}", slot, sku, rng.randint(1, 12), None, lot, expires)
        for n, slot in enumerate(slots)
        for sku, lot, expires in [goods.draw()]
    ]


class _Wms:
    """Makes up the requests. Many concern one that came just before."""

    def __init__(self, site: Site, stock: list[StockRow], goods: Goods, rng: Random) -> None:
        self.site, self.goods, self.rng = site, goods, rng
        self.loads = [row.load for row in stock] or ["unknown"]
        self.asked: list[Request] = []

    def work(self) -> list[Scheduled]:
        rng, work = self.rng, list[Scheduled]()
        weights = {
            self._cancel: 2,
            self._order: rng.choice([5, 10]) if self.site.stations else 0,
            self._store: 6,
            self._retrieve: rng.choice([2, 7, 7]),
            self._count: rng.choice([0, 1, 4]) if self.site.stations else 0.2,
            self._hold_or_release: rng.choice([0, 2, 5]),
        }
        for at_s in sorted(rng.uniform(0, WORK_S) for _ in range(rng.randint(15, 45))):
            (make,) = rng.choices(list(weights), list(weights.values()))
            request = make(f"w{len(work)}")
            for kind in KINDS:
                request = kind.vary(self.site, request, rng)
            self.asked.append(request)
            timed = isinstance(request, RetrieveTask | NewOrder) and rng.random() < 0.2
            work.append(Scheduled(at_s, request, at_s + rng.uniform(0, 300) if timed else None))
        return work

    def _load(self) -> str:
        return self.rng.choice(self.loads + self.loads[-3:] * 4)

    def _cancel(self, name: str) -> Request:
        if not self.asked:
            return self._store(name)
        target = self.rng.choice(self.asked[-4:])
        return (CancelTask if target.topic == "task" else CancelOrder)(id=name, target=target.id)

    def _order(self, name: str) -> Request:
        rng = self.rng
        lines = [Line(sku=sku, quantity=rng.randint(1, 9)) for sku in rng.sample(SKUS, 2)]
        return NewOrder(id=name, lines=tuple(lines), priority=rng.choice([0, 0, 1]))

    def _store(self, name: str) -> Request:
        rng, (sku, lot, expires) = self.rng, self.goods.draw()
        self.loads.append(f"N{len(self.asked)}")
        return StoreTask.model_validate(
            {"id": name, "load": self.loads[-1], "sku": sku, "lot": lot, "expires": expires}
            | {"quantity": rng.randint(1, 12), "height": rng.choice([None, None, 0.4, 0.7, 1.5])}
        )

    def _retrieve(self, name: str) -> Request:
        rng, tasks = self.rng, [each.id for each in self.asked[-4:] if each.topic == "task"]
        by_sku = rng.random() < 0.25
        return RetrieveTask(
            id=name,
            load=None if by_sku else self._load(),
            sku=rng.choice(SKUS) if by_sku else None,
            to=rng.choice([None, None, *(station.id for station in self.site.stations)]),
            priority=rng.choice([0, 0, 0, 1, -1]),
            after=rng.choice(tasks) if tasks and rng.random() < 0.3 else None,
        )

    def _count(self, name: str) -> Request:
        return CountTask(id=name, load=self._load(), priority=self.rng.choice([0, 0, 1]))

    def _hold_or_release(self, name: str) -> Request:
        rng, holds = self.rng, [each for each in self.asked if isinstance(each, HoldTask)]
        if holds and rng.random() < 0.45:
            hold = rng.choice(holds)
            return ReleaseTask(id=name, load=hold.load, lot=hold.lot, sku=hold.sku)
        if self.goods.with_lots and rng.random() < 0.6:
            sku = rng.choice([None, rng.choice(self.goods.with_lots)])
            return HoldTask(id=name, lot=rng.choice(LOTS), sku=sku)
        return HoldTask(id=name, load=self._load())
