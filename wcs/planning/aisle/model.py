"""The stages put together: what an aisle can do, and how it fares at a rate."""

import math
from dataclasses import dataclass
from functools import lru_cache

from wcs.planning.aisle.cases import TASKS, Ratios, Services, Task, services
from wcs.planning.aisle.fill import deviation, levels
from wcs.planning.aisle.lifts import ToteLift
from wcs.planning.aisle.ratios import Fleet
from wcs.planning.aisle.visits import Storage, Visits, visits
from wcs.planning.aisle.waits import shuttle_waits_s
from wcs.site.aisles import ShuttleAisle

MAX_UTILIZATION = 0.9


@dataclass(frozen=True, slots=True)
class Cycle:
    """Where one task's time goes. Waits are endless in an overloaded aisle."""

    lift_wait_s: float
    lift_s: float
    shuttle_wait_s: float
    shuttle_s: float

    @property
    def total_s(self) -> float:
        return self.lift_wait_s + self.lift_s + self.shuttle_wait_s + self.shuttle_s


@dataclass(frozen=True, slots=True)
class Estimate:
    rate_per_hour: float  # stores, with as many retrievals
    utilization: dict[str, float]  # by kind of device; above 1 where more is asked than it can do
    ratios: Ratios
    cycles: dict[Task, Cycle]

    @property
    def bottleneck(self) -> str:
        return max(self.utilization, key=self.utilization.__getitem__)

    @property
    def overloaded(self) -> bool:
        return self.utilization[self.bottleneck] >= 1

    @property
    def store_cycle_s(self) -> float:
        return self.cycles["store"].total_s

    @property
    def retrieve_cycle_s(self) -> float:
        return self.cycles["retrieve"].total_s


class AisleModel:
    """One shuttle aisle under the `baseline` rules, with random arrivals and unlimited buffers."""

    def __init__(self, aisle: ShuttleAisle, fill: float, storage: Storage = "closest") -> None:
        if not 0 < fill <= 1:
            raise ValueError(f"a fill of {fill} is not above 0 and up to 1")
        self.aisle, self.fill, self.storage = aisle, fill, storage
        rack = ShuttleAisle.model_validate(aisle.model_dump() | {"shuttles": aisle.tiers})
        self.lift, self.visits, times = _of_rack(rack, fill, storage)
        self.fleet = Fleet(times, aisle.tiers, aisle.shuttles)

    def throughput_per_hour(self, max_utilization: float = MAX_UTILIZATION) -> float:
        """Stores, with as many retrievals, at which the busiest kind of device is this busy."""
        return 3600 * min(part.rate_per_s(max_utilization) for part in (self.fleet, self.lift))

    def at(self, rate_per_hour: float) -> Estimate:
        rate_per_s, fleet = rate_per_hour / 3600, self.fleet
        busy, lift_busy = fleet.busy(rate_per_s), self.lift.busy(rate_per_s)
        ratios = fleet.ratios(rate_per_s, min(busy, 1.0))
        utilization = {"shuttle": busy, "storage-lift": lift_busy, "retrieval-lift": lift_busy}
        if self.aisle.tier_to_tier:
            rides_per_s = 2 * rate_per_s * ratios.transfer
            utilization["shuttle-lift"] = rides_per_s * fleet.services.ride.mean_s
        waits_s = dict.fromkeys(TASKS, math.inf)
        if busy < 1:
            waits_s = shuttle_waits_s(fleet, rate_per_s, busy, ratios)
        lift_wait_s = self.lift.wait_s(lift_busy) if lift_busy < 1 else math.inf
        lift_s = self.lift.service(lift_busy).mean_s
        cycles = {
            task: Cycle(lift_wait_s, lift_s, waits_s[task], fleet.services.of(task, ratios).mean_s)
            for task in TASKS
        }
        return Estimate(rate_per_hour, utilization, ratios, cycles)


@lru_cache(maxsize=256)
def _of_rack(
    rack: ShuttleAisle, fill: float, storage: Storage
) -> tuple[ToteLift, Visits, Services]:
    """All that depends on neither the number of shuttles nor the rate."""
    lift = ToteLift(rack)
    # Stock swings most at the highest rate that the rack could serve.
    sigma = deviation(rack, fill, lift.rate_per_s(MAX_UTILIZATION))
    visited = visits(rack.columns, rack.depth, storage, levels(fill, sigma))
    return lift, visited, services(rack, visited)
