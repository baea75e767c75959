"""The best whole-number allocation: a search over modes, with exact channels for each choice."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wcs.planning.slotting.allocation import Allocation, Flags, Floats
from wcs.planning.slotting.area import Area
from wcs.planning.slotting.channels import best_channels
from wcs.planning.slotting.limit import Limit, tightest_limit
from wcs.planning.slotting.rents import Bound, best_bound

# Work is counted in channels weighed, not in seconds, so that every machine gives one answer.
WORK = 10_000_000
_WORK_TO_ALLOCATE, _WORK_TO_LOOK = 3_000, 400  # whatever the size
_EQUAL = 1e-9  # costs this close, as a share, are the same


@dataclass(frozen=True, slots=True)
class Best:
    allocation: Allocation
    lower_bound: float  # no whole-number allocation that fits costs less

    @property
    def gap(self) -> float:
        """The largest share of the cost that another allocation could save."""
        return 1 - self.lower_bound / self.allocation.cost

    @property
    def proven(self) -> bool:
        return self.gap == 0


def best(area: Area, flows: Floats, counts: range, start: Flags, work: int = WORK) -> Best:
    """`counts` are the numbers of high-volume SKUs that fit. `start` is the fluid's choice."""
    search = _Search(area, flows, counts)
    ranked = np.argsort(-flows, kind="stable")
    search.split(ranked, int(start.sum()), work // 4)
    bounds: dict[Limit, Bound] = {}
    for _ in range(3):  # a better allocation may lie where another limit is tighter
        assert search.found
        limit = tightest_limit(area, len(flows), counts[-1], search.found.shares[0].channels)
        if limit not in bounds:
            bound = bounds[limit] = best_bound(area, limit, flows, search.cost)
            by_surcharge = ranked[np.argsort(bound.surcharges[ranked], kind="stable")]
            search.split(by_surcharge, int(bound.high.sum()), work)
    least = search.depart_from(max(bounds.values(), key=lambda bound: bound.cost), work)
    assert search.found
    return Best(search.found, least if least < search.cost * (1 - _EQUAL) else search.cost)


class _Search:
    def __init__(self, area: Area, flows: Floats, counts: range) -> None:
        self.area, self.flows, self.counts = area, flows, counts
        self.found: Allocation | None = None
        self.cost, self.work = math.inf, 0

    def attempt(self, high: Flags) -> float:
        tried = best_channels(self.area, self.flows, high)
        spare = self.area.picking_volume - self.area.least_volume(*(s.skus for s in tried.shares))
        extras = sum(spare / mode.channel_volume for mode in self.area.modes)
        self.work += _WORK_TO_ALLOCATE + 3 * len(high) + int(extras)
        if tried.cost < self.cost:
            self.found, self.cost = tried, tried.cost
        return tried.cost

    def split(self, order: NDArray[np.intp], near: int, work: int) -> None:
        """Give the high-volume mode to the first so many SKUs, and walk that number downhill."""
        places, costs = np.argsort(order), dict[int, float]()

        def cost(count: int) -> float:
            if count in self.counts and count not in costs:
                costs[count] = self.attempt(places < count)
            return costs.get(count, math.inf)

        count, step = min(max(near, self.counts[0]), self.counts[-1]), 1
        cost(count)
        while step and self.work < work:
            better = min(count, count - step, count + step, key=cost)
            count, step = better, step // 2 if better == count else step * 2

    def depart_from(self, bound: Bound, work: int) -> float:
        """Try other modes than the SKUs chose under rent. Gives a bound on those not tried."""
        roots, chosen = np.sqrt(self.flows), bound.high
        all_roots = float(roots.sum())
        for surcharge, skus in _departures(np.abs(bound.surcharges), self.flows):
            least = bound.cost + surcharge
            if least >= self.cost * (1 - _EQUAL) or self.work >= work:
                return least
            self.work += _WORK_TO_LOOK + len(roots) // 8
            high = chosen.copy()
            high[skus] = ~chosen[skus]
            count, root = int(np.count_nonzero(high)), float(roots @ high)
            if count in self.counts:
                sides = (count, root), (len(roots) - count, all_roots - root)
                if least + self._feeders_above(bound, sides) < self.cost:
                    self.attempt(high)
        return math.inf

    def _feeders_above(self, bound: Bound, sides: tuple[tuple[int, float], ...]) -> float:
        """What the feeders cost beyond the bound's figure, given their SKUs and root flows."""
        above = 0.0
        for mode, rent, (skus, root) in zip(self.area.modes, bound.rents[1:], sides, strict=True):
            cost, rented = mode.feeder.cost(skus, root), rent * mode.feeder.free_volume(skus)
            above += (math.sqrt(cost) - math.sqrt(rented)) ** 2
        return above


def _departures(surcharges: Floats, flows: Floats) -> Iterator[tuple[float, list[int]]]:
    """Every set of SKUs, by rising sum of surcharges. SKUs of one flow count as alike."""
    order = np.lexsort((flows, surcharges))
    skus, prices = order.tolist(), surcharges[order].tolist()
    changes = np.append(np.flatnonzero(np.diff(flows[order])) + 1, len(skus))
    next_unlike = changes[np.searchsorted(changes, np.arange(len(skus)), side="right")].tolist()
    yield 0.0, []
    heap: list[tuple[float, int, list[int]]] = [(prices[0], 0, [])]
    while heap:
        total, last, earlier = heapq.heappop(heap)
        yield total, (these := [*earlier, skus[last]])
        if last + 1 < len(skus):
            heapq.heappush(heap, (total + prices[last + 1], last + 1, these))
        if (other := next_unlike[last]) < len(skus):
            heapq.heappush(heap, (total - prices[last] + prices[other], other, earlier))
