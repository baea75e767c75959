"""Opening stock and endless work for any site."""

import heapq
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count
from random import Random

from device_emulators.demand.capacity import (
    conveyed_per_s,
    cycles_per_s,
    lines_per_s,
    pallet_visits_per_s,
)
from device_emulators.demand.racks import (
    USUAL_FILL,
    fillers,
    load_ids,
    pallet_storage_aisles,
    picking_aisles,
    rail_aisles,
    room,
    scatter,
    storage_aisles,
    usually_full,
)
from device_emulators.demand.shop import LINES_PER_ORDER, UNITS_PER_LINE, Shop
from device_emulators.demand.wholesaler import Wholesaler
from wcs.protocol.work import RetrieveTask, Scheduled, StoreTask
from wcs.site.aisles import LoadKind
from wcs.site.site import Site
from wcs.site.stock import StockRow

UTILIZATION = 0.6
WORST_CASE_UTILIZATION = 0.8  # if every line needed a pallet out and a tote filled


def made_up(
    site: Site, seed: int, today: date | None = None
) -> tuple[list[StockRow], Iterator[Scheduled]]:
    """The work comes in order of time. It neither runs out of stock nor fills the racks."""
    random, tote_ids, pallet_ids = Random(seed), load_ids("T"), load_ids("P")
    stock: list[StockRow] = []
    streams: list[Iterator[Scheduled]] = []
    if site.conveyor and (picking := picking_aisles(site)):
        rate = lines_per_s(picking, site.conveyor, site.stations, LINES_PER_ORDER, UNITS_PER_LINE)
        if site.rail and (cranes := rail_aisles(site)):
            wholesaler = Wholesaler(site, today or date.today(), (tote_ids, pallet_ids), random)
            stock += wholesaler.stock
            rate = min(rate / 2, pallet_visits_per_s(cranes, site.rail))
            streams.append(wholesaler.work(WORST_CASE_UTILIZATION * rate))
        else:
            shop = Shop(room(picking, USUAL_FILL), random)
            stock += scatter(picking, shop.contents, tote_ids, random)
            streams.append(shop.work(UTILIZATION * rate, tote_ids))
    for aisles, ids in (
        (storage_aisles(site), tote_ids),
        (pallet_storage_aisles(site), pallet_ids),
    ):
        if aisles:
            kind, rate = aisles[0].holds, cycles_per_s(aisles)
            if site.conveyor and not site.stations and kind == "tote":
                rate = min(rate, conveyed_per_s(site.conveyor) / 2)
            rows = usually_full(aisles, fillers(f"{kind.upper()}-", random), ids, random)
            stock += rows
            streams.append(_turnover(rows, kind, UTILIZATION * rate, ids, random))
    return stock, heapq.merge(*streams, key=lambda work: work.at_s)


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
