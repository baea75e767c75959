"""Every policy on the same traffic, for each pattern of demand and each mixing time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wcs.planning.mixed_loading.cycles import POLICIES, Cycle, mean_cycle
from wcs.planning.mixed_loading.traffic import CURVES, Traffic, abc_requests, traffic
from wcs.policies.views import Times


@dataclass(frozen=True, slots=True)
class Setting:
    demand: str
    mixing_time: float
    cycles: Mapping[str, Cycle]  # by policy

    @property
    def saving(self) -> float:
        """Of `adaptive`, as a share of the better of the paper's two."""
        rival = min(self.cycles["dedicated"].time, self.cycles["nearest"].time)
        return 1 - self.cycles["adaptive"].time / rival


def paper_demands(
    items: int, cycles: int, in_stock: float, warm_up: int, seed: int
) -> dict[str, Traffic]:
    rng, requests = np.random.default_rng(seed), (warm_up + cycles + 1) // 2
    return {
        f"{curve:.3f}": traffic(
            abc_requests(items, curve, requests, rng), items, in_stock, warm_up, rng
        )
        for curve in CURVES
    }


def own_demand(skus: Sequence[str], in_stock: float, warm_up: int) -> Traffic:
    """From the SKU of each order line, in order of time."""
    numbers: dict[str, int] = {}
    requests = np.array([numbers.setdefault(sku, len(numbers)) for sku in skus], np.int64)
    return traffic(requests, len(numbers), in_stock, warm_up, np.random.default_rng(0))


def study(
    demands: Mapping[str, Traffic], trips: Times, shares: int, mixing_times: Sequence[float]
) -> list[Setting]:
    """The rack must hold every item at once."""
    return [
        Setting(name, time, {p: mean_cycle(p, demand, trips, shares, time) for p in POLICIES})
        for time in mixing_times
        for name, demand in demands.items()
    ]
