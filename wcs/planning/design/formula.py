"""The queueing model of one aisle, asked about whole designs and held to a brief's limits."""

from bisect import bisect_left
from functools import cache, lru_cache

from wcs.planning.aisle.model import AisleModel, Estimate
from wcs.planning.design.brief import Brief
from wcs.planning.design.designs import Design

MODELS_KEPT = 1024
HALVINGS = 14  # of the range in which a cycle time reaches its limit


class Formula:
    """Rates are for all aisles together."""

    def __init__(self, brief: Brief) -> None:
        self._need, self._equipment = brief.need, brief.equipment
        self._model = lru_cache(MODELS_KEPT)(self._new_model)
        self.throughput_per_hour = cache(self._throughput_per_hour)

    def _new_model(self, design: Design) -> AisleModel:
        return AisleModel(design.aisle(self._equipment), self._need.fill)

    def at(self, design: Design, rate: float) -> Estimate:
        return self._model(design).at(rate / design.aisles)

    def keeps_up(self, estimate: Estimate) -> bool:
        busiest = max(estimate.utilization.values())
        return not estimate.overloaded and busiest <= self._need.max_utilization

    def holds(self, design: Design, rate: float) -> bool:
        estimate = self.at(design, rate)
        return self.keeps_up(estimate) and self._quick_enough(estimate)

    def fewest_shuttles(self, rack: Design, rate: float) -> Design:
        """For a rack that holds the rate with a shuttle on every tier."""
        fleets = [rack.with_shuttles(n) for n in rack.fleets(self._equipment)]
        last = len(fleets) - 1
        return fleets[bisect_left(fleets, True, hi=last, key=lambda d: self.holds(d, rate))]

    def sustained_per_hour(self, design: Design) -> float:
        """The rate at the limit on utilisation, whatever the cycle times."""
        return design.aisles * self._model(design).throughput_per_hour(self._need.max_utilization)

    def _throughput_per_hour(self, design: Design) -> float:
        """The highest rate within both limits."""
        low, high = 0.0, self.sustained_per_hour(design)
        if not high or self._quick_enough(self.at(design, high)):
            return high
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if self.holds(design, middle) else (low, middle)
        return low

    def _quick_enough(self, estimate: Estimate) -> bool:
        return self._need.quick_enough(estimate.store_cycle_s, estimate.retrieve_cycle_s)
