"""Aisles that serve no station: whole loads come and go."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import count
from random import Random

from device_emulators.demand.capacity import conveyed_per_s, cycles_per_s
from device_emulators.demand.racks import (
    Contents,
    fillers,
    pallet_storage_aisles,
    storage_aisles,
    usually_full,
)
from device_emulators.demand.section import UTILIZATION, Demand, Draw, Section, Trade
from wcs.protocol.work import RetrieveTask, Scheduled, StoreTask
from wcs.site.aisles import CraneAisle, LoadKind, ShuttleAisle
from wcs.site.site import Site
from wcs.site.stock import StockRow


def sections(site: Site) -> list[Section]:
    return [
        Storage(site, each) for each in (storage_aisles(site), pallet_storage_aisles(site)) if each
    ]


@dataclass(frozen=True)
class Storage(Section):
    fills_orders = False

    aisles: Sequence[ShuttleAisle] | Sequence[CraneAisle]

    def made_up(self, draw: Draw, today: date) -> Trade:
        site, kind, rate = self.site, self.aisles[0].holds, cycles_per_s(self.aisles)
        if site.conveyor and not site.stations and kind == "tote":
            rate = min(rate, conveyed_per_s(site.conveyor) / 2)
        rows = self.stock_for(Demand(), fillers(f"{kind.upper()}-", draw.random), draw)
        return rows, _turnover(rows, kind, UTILIZATION * rate, self._ids(draw), draw.random)

    def stock_for(self, demand: Demand, goods: Iterator[Contents], draw: Draw) -> list[StockRow]:
        return usually_full(self.aisles, goods, self._ids(draw), draw.random)

    def _ids(self, draw: Draw) -> Iterator[str]:
        return draw.tote_ids if self.aisles[0].holds == "tote" else draw.pallet_ids


def _turnover(
    stock: Sequence[StockRow], kind: LoadKind, rate_per_s: float, ids: Iterator[str], random: Random
) -> Iterator[Scheduled]:
    """Whole loads leave at random, and a like one comes in for each."""
    held: list[tuple[str, str | None, str | None, int | None]]
    held = [(row.load, row.location.partition(".")[0], row.sku, row.quantity) for row in stock]
    now_s = 0.0
    for n in count(1):
        aisle = sku = quantity = None
        if held:
            chosen = random.randrange(len(held))
            held[chosen], held[-1] = held[-1], held[chosen]
            load, aisle, sku, quantity = held.pop()
            yield Scheduled(now_s, RetrieveTask(id=f"{kind}-out-{n}", load=load))
            now_s += random.expovariate(2 * rate_per_s)
        load = next(ids)
        held.append((load, aisle, sku, quantity))
        task = StoreTask(
            id=f"{kind}-in-{n}", load=load, sku=sku, quantity=quantity, kind=kind, aisle=aisle
        )
        yield Scheduled(now_s, task)
        now_s += random.expovariate(2 * rate_per_s)
