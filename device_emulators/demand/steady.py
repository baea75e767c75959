"""Steady random stores and retrievals, as in section 3.2.2 of Li's dissertation."""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from random import Random

from wcs.protocol.work import RetrieveTask, Scheduled, StoreTask
from wcs.site.aisles import LoadKind
from wcs.site.site import Site
from wcs.site.stock import StockRow

WINDOW_HOURS = 24  # each has as many stores as retrievals, so the rack's fill does not drift
RIPE_S = 3600
LOADS_PER_SKU = 10
TOP_SHARE = 0.2  # skew is the share of retrievals that this share of the SKUs gets

Popularity = Mapping[str, float]  # each SKU's share of the retrievals


def opening_stock(site: Site, fill: float, rng: Random) -> list[StockRow]:
    """Every tier equally full: its deep slots first, then front slots at random."""
    rows: list[StockRow] = []
    for aisle in site.aisles:
        lanes = [f"{c}.{side}" for c in range(1, aisle.columns + 1) for side in "LR"]
        for tier in range(1, aisle.tiers + 1):
            left = round(fill * len(lanes) * aisle.depth)
            for depth in range(aisle.depth, 0, -1):
                for lane in rng.sample(lanes, min(left, len(lanes))):
                    rows.append(StockRow(f"T{len(rows)}", f"{aisle.id}.{tier}.{lane}{depth}"))
                    left -= 1
    return rows


def popularity(loads: int, skew: float) -> dict[str, float]:
    """SKUs for so many loads, on Bender's ABC curve: the top x get (1 + A)x / (A + x)."""
    skus = max(5, 5 * round(loads / LOADS_PER_SKU / 5))
    bend = (skew - TOP_SHARE) / (TOP_SHARE * (1 - skew))  # 1 / A
    curve = [(1 + bend) * n / (skus + bend * n) for n in range(skus + 1)]
    return {f"S{n}": high - low for n, (low, high) in enumerate(pairwise(curve), 1)}


def with_skus(stock: Sequence[StockRow], shares: Popularity, rng: Random) -> list[StockRow]:
    """Stock grows with the root of demand, as economic order quantities do."""
    skus = rng.choices(list(shares), [math.sqrt(s) for s in shares.values()], k=len(stock))
    return [row._replace(sku=sku, quantity=1) for row, sku in zip(stock, skus, strict=True)]


def arrivals_s(
    rate_per_hour: float, hours: float, rng: Random, gap_cv: float | None = None
) -> list[tuple[float, bool]]:
    """When tasks come, and whether each is a store. `gap_cv` is deviation over mean."""
    times = []
    for first in range(0, math.ceil(hours), WINDOW_HOURS):
        span = min(WINDOW_HOURS, hours - first)
        count = round(rate_per_hour * span)
        for stores in (True, False):
            if gap_cv is None:
                at = [rng.uniform(first, first + span) for _ in range(count)]
            else:  # scaled to the window, so the gaps' own mean drops out
                sigma = math.sqrt(math.log1p(gap_cv**2))
                sums = list(accumulate(rng.lognormvariate(0, sigma) for _ in range(count)))
                at = [first + span * each / sums[-1] for each in sums]
            times += [(3600 * hour, stores) for hour in at]
    return sorted(times)


class _Shelf:
    """The loads that a retrieval may ask for, by SKU."""

    def __init__(self, stock: Sequence[StockRow], shares: Popularity | None, rng: Random) -> None:
        self._rng, self._skus = rng, list(shares or ())
        self._sums = list(accumulate((shares or {}).values()))
        self._loads: dict[str | None, list[str]] = {}
        self.count = 0
        for row in stock:
            self.add(row.load, row.sku if shares else None)

    def add(self, load: str, sku: str | None) -> None:
        self._loads.setdefault(sku, []).append(load)
        self.count += 1

    def some_sku(self) -> str | None:
        return self._rng.choices(self._skus, cum_weights=self._sums)[0] if self._skus else None

    def take(self) -> tuple[str, str | None]:
        while not (loads := self._loads.get(sku := self.some_sku())):
            pass
        chosen = self._rng.randrange(len(loads))
        loads[chosen], loads[-1] = loads[-1], loads[chosen]
        self.count -= 1
        return loads.pop(), sku


def steady_work(
    stock: Sequence[StockRow],
    rate_per_hour: float,
    hours: float,
    rng: Random,
    *,
    gap_cv: float | None = None,
    shares: Popularity | None = None,
    kinds: Sequence[LoadKind] = (),
) -> Iterator[Scheduled]:
    """Gaps are those of a Poisson process, or lognormal with `gap_cv`.

    A retrieval asks for a load announced over an hour before, so no policy shapes the stream:
    any load, or one of a SKU drawn by `shares`, which a later store makes good.
    A store is of one of `kinds`, on a site that has to be told.
    """
    shelf = _Shelf(stock, shares, rng)
    fresh: deque[tuple[float, str, str | None]] = deque()
    gone: deque[str | None] = deque()
    for n, (at_s, stores) in enumerate(arrivals_s(rate_per_hour, hours, rng, gap_cv)):
        while fresh and (fresh[0][0] < at_s - RIPE_S or not shelf.count):
            shelf.add(*fresh.popleft()[1:])
        if stores:
            sku = gone.popleft() if gone else shelf.some_sku()
            fresh.append((at_s, f"N{n}", sku))
            kind, quantity = rng.choice(kinds) if kinds else None, 1 if sku else None
            task = StoreTask(id=f"t{n}", load=f"N{n}", sku=sku, quantity=quantity, kind=kind)
            yield Scheduled(at_s, task)
        elif shelf.count:
            load, sku = shelf.take()
            gone.append(sku)
            yield Scheduled(at_s, RetrieveTask(id=f"t{n}", load=load))
