"""A made-up range of goods, the orders for it and the totes that replenish it."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count, cycle
from math import ceil
from random import Random
from statistics import fmean

from device_emulators.demand.racks import Contents
from wcs.protocol.work import Line, NewOrder, Scheduled, StoreTask

LINES = (1, 1, 1, 1, 2, 2, 3, 3, 4, 6)
UNITS = (1, 1, 1, 1, 2, 2, 3, 4, 6, 10)
LINES_PER_ORDER, UNITS_PER_LINE = fmean(LINES), fmean(UNITS)

MAX_TOTES_PER_SKU = 10
REORDER_S = 300.0  # from a SKU's last order to its first new tote, so that the old ones are gone
BETWEEN_TOTES_S = 20.0
PUT_AWAY_S = 600.0  # from its last new tote to its next order


@dataclass(slots=True)
class _Article:
    sku: str
    totes: int
    units_per_tote: int
    units: int = 0  # not yet ordered
    on_sale_s: float = 0.0


class Shop:
    """Sells each SKU to its last unit, and only then sends as many totes as it began with.

    It never hears which totes were picked from. Topping up sooner could therefore leave ever more
    part-empty totes behind, until the rack is full.
    """

    def __init__(self, totes: int, random: Random, prefix: str = "") -> None:
        """`prefix` keeps its SKUs, orders and tasks apart from those of another shop."""
        self._random, self._prefix = random, prefix
        self._articles: list[_Article] = []
        self.contents: list[Contents] = []
        while (left := totes - len(self.contents)) > 0:
            rank = len(self._articles) + 1
            share = min(ceil(MAX_TOTES_PER_SKU / rank**0.3), ceil(left / 4))
            article = _Article(f"{prefix}SKU-{rank:05}", share, random.choice((24, 36, 48, 60)))
            # Unevenly used from the start, so that SKUs do not all sell out at once.
            most = random.randint(1, article.units_per_tote)
            opening = [random.randint(ceil(most / 2), most) for _ in range(share)]
            article.units = sum(opening)
            self.contents += [(article.sku, units) for units in opening]
            self._articles.append(article)
        self._popularity = list(accumulate(1 / (n + 5) for n in range(len(self._articles))))

    def work(
        self, lines_per_s: float, tote_ids: Iterator[str], aisles: Sequence[str] = ()
    ) -> Iterator[Scheduled]:
        """Endless, in order of time, and with an order at 0 s. New totes name `aisles` in turn."""
        homes = cycle(aisles)
        deliveries: list[tuple[float, str, int]] = []
        order_ids, store_ids, now_s = count(1), count(1), 0.0
        while self._articles:
            while deliveries and deliveries[0][0] <= now_s:
                at_s, sku, units = heapq.heappop(deliveries)
                name, load = f"{self._prefix}restock-{next(store_ids)}", next(tote_ids)
                task = StoreTask(
                    id=name,
                    load=load,
                    sku=sku,
                    quantity=units,
                    kind="tote",
                    aisle=next(homes, None),
                )
                yield Scheduled(at_s, task)
            if lines := tuple(self._sell(now_s, deliveries)):
                name = f"{self._prefix}order-{next(order_ids)}"
                yield Scheduled(now_s, NewOrder(id=name, lines=lines))
            now_s += self._random.expovariate(lines_per_s / LINES_PER_ORDER)

    def _sell(self, now_s: float, deliveries: list[tuple[float, str, int]]) -> Iterator[Line]:
        random = self._random
        wishes = random.choices(
            self._articles, cum_weights=self._popularity, k=random.choice(LINES)
        )
        for article in {wish.sku: wish for wish in wishes if wish.on_sale_s <= now_s}.values():
            units = min(random.choice(UNITS), article.units)
            article.units -= units
            if not article.units:
                for n in range(article.totes):
                    at_s = now_s + REORDER_S + n * BETWEEN_TOTES_S
                    heapq.heappush(deliveries, (at_s, article.sku, article.units_per_tote))
                article.units = article.totes * article.units_per_tote
                article.on_sale_s = at_s + PUT_AWAY_S
            yield Line(sku=article.sku, quantity=units)
