"""A made-up range of goods on pallets: its orders, its deliveries and a count now and then."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import accumulate, chain, count, cycle, islice
from random import Random

from device_emulators.demand.pallets import TOTE_FILL
from device_emulators.demand.racks import (
    USUAL_FILL,
    Contents,
    pallet_storage_aisles,
    picking_aisles,
    rail_aisles,
    room,
    scatter,
)
from device_emulators.demand.shop import LINES, LINES_PER_ORDER, UNITS
from wcs.protocol.work import CountTask, Line, NewOrder, Request, Scheduled, StoreTask
from wcs.site.catalogue import Packing
from wcs.site.site import Site
from wcs.site.stock import StockRow

MAX_SKUS = 400
PALLETS_PER_SKU = 3  # at most: a new one comes when two pallets' worth is left
TOTES_PER_SKU = 8  # of room, so that empty totes do not run out
PUT_AWAY_S = 900.0  # from a pallet's announcement until its units are sold
FIRST_WAVE = 25  # orders, at most
# One order in so many:
WHOLE_PALLET_EVERY, URGENT_EVERY, COUNT_EVERY = 12, 5, 15


@dataclass(slots=True)
class _Article:
    sku: str
    packing: Packing
    shelf_days: int | None  # None if it keeps
    units: int = 0  # put away, and not yet ordered
    coming: deque[float] = field(default_factory=deque)  # when each new pallet goes on sale
    lots: int = 0


class Wholesaler:
    """It orders only what has come in, and replaces that pallet by pallet."""

    def __init__(
        self, site: Site, today: date, ids: tuple[Iterator[str], Iterator[str]], random: Random
    ) -> None:
        """`ids` are for totes, and for pallets."""
        self._site, self._today, self._random = site, today, random
        self._pallet_ids, self._task_numbers = ids[1], count(1)
        cranes, shuttles = rail_aisles(site), picking_aisles(site)
        totes = room(shuttles, TOTE_FILL)
        most = min(MAX_SKUS, room(cranes, USUAL_FILL) // PALLETS_PER_SKU, totes // TOTES_PER_SKU)
        skus = iter(site.catalogue.skus or (f"SKU-{n:05}" for n in count(1)))
        self._articles = [
            _Article(sku, site.catalogue.of(sku), random.choice((None, 730, 1095)))
            for sku in islice(skus, most or int(room(cranes) >= PALLETS_PER_SKU and totes > 0))
        ]
        self._popularity = list(accumulate(1 / (n + 5) for n in range(len(self._articles))))
        # Every other SKU has a tote already, so that picking begins with the first wave.
        filled = [self._opening(a, a.packing.units_per_tote) for a in self._articles[1::2]]
        pallets = [self._opening(a, units) for a in self._articles for units in self._pallets(a)]
        empties = [(None, 0)] * (totes - len(filled))
        rows = scatter(shuttles, [*filled, *empties], ids[0], random)
        self._counted = cycle([row.load for row in rows if row.sku or not filled])
        self.stock = self._with_lots([*rows, *scatter(cranes, pallets, ids[1], random)])

    def _pallets(self, article: _Article) -> tuple[int, ...]:
        """One is opened, so that SKUs do not all need a new pallet at once."""
        whole = article.packing.units_per_pallet
        return self._random.randint(1, whole), whole, whole

    def _opening(self, article: _Article, units: int) -> Contents:
        article.units += units
        return article.sku, units

    def _with_lots(self, rows: list[StockRow]) -> list[StockRow]:
        """The less a load holds, the older it is."""
        articles, dated = {article.sku: article for article in self._articles}, []
        for row in sorted(rows, key=lambda row: row.quantity or 0):
            if article := articles.get(row.sku or ""):
                lot, expires = self._next_lot(article, 20 * (article.lots - PALLETS_PER_SKU - 1))
                row = row._replace(lot=lot, expires=expires.isoformat() if expires else None)
            dated.append(row)
        return dated

    def _next_lot(self, article: _Article, days_from_today: float) -> tuple[str, date | None]:
        article.lots += 1
        made, shelf_days = self._today + timedelta(days_from_today), article.shelf_days
        return f"L{made:%y%j}-{article.lots}", made + timedelta(shelf_days) if shelf_days else None

    def work(self, lines_per_s: float) -> Iterator[Scheduled]:
        """Endless, in order of time, and with a whole wave at 0 s."""
        waves, now_s = self._site.waves, 0.0
        at_once = min(waves.size or 1, FIRST_WAVE) if waves else 1
        for n in count(1) if self._articles else ():
            urgent = n > at_once and n % URGENT_EVERY == 0  # such an order joins no wave
            for request in self._round(n, urgent, now_s):
                yield Scheduled(now_s, request)
            if n >= at_once:
                now_s += self._random.expovariate(lines_per_s / LINES_PER_ORDER)

    def _round(self, n: int, urgent: bool, now_s: float) -> Iterator[Request]:
        random = self._random
        wishes = random.choices(
            self._articles, cum_weights=self._popularity, k=random.choice(LINES)
        )
        lines: list[Line] = []
        deliveries = []
        for article in {wish.sku: wish for wish in wishes}.values():
            whole = article.packing.units_per_pallet
            while article.coming and article.coming[0] <= now_s:
                article.coming.popleft()
                article.units += whole
            in_bulk = n % WHOLE_PALLET_EVERY == 1 and not lines and article.units > 2 * whole
            if units := min(whole if in_bulk else random.choice(UNITS), article.units):
                article.units -= units
                lines.append(Line(sku=article.sku, quantity=units))
            deliveries.append(self._deliveries(article, now_s))
        if lines:
            yield NewOrder(id=f"order-{n}", lines=tuple(lines), priority=int(urgent))
        yield from chain(*deliveries)
        if n % COUNT_EVERY == 0:
            yield CountTask(id=f"count-{n // COUNT_EVERY}", load=next(self._counted))

    def _deliveries(self, article: _Article, now_s: float) -> Iterator[StoreTask]:
        whole, site = article.packing.units_per_pallet, self._site
        while article.units + whole * len(article.coming) <= (PALLETS_PER_SKU - 1) * whole:
            article.coming.append(now_s + PUT_AWAY_S)
            lot, expires = self._next_lot(article, now_s / 86_400)
            # Left to the controller, it might go to an aisle that the rail does not reach.
            aisle = self._random.choice(rail_aisles(site)) if pallet_storage_aisles(site) else None
            yield StoreTask(
                id=f"delivery-{next(self._task_numbers)}",
                load=next(self._pallet_ids),
                sku=article.sku,
                quantity=whole,
                lot=lot,
                expires=expires,
                kind="pallet",
                aisle=aisle.id if aisle else None,
            )
