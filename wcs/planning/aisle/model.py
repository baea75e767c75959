"""The stages put together: what an aisle can do, and how it fares at a rate."""

from dataclasses import dataclass
from functools import lru_cache

from wcs.planning.aisle.cases import Ratios, Services, Task, services
from wcs.planning.aisle.fill import deviation, levels
from wcs.planning.aisle.lifts import ToteLift
from wcs.planning.aisle.queues import crossing
from wcs.planning.aisle.ratios import Fleet
from wcs.planning.aisle.tier_line import TierLine, tier_line
from wcs.planning.aisle.visits import Storage, Visits, visits
from wcs.planning.aisle.waits import Cycle, cycles
from wcs.site.aisles import ShuttleAisle

MAX_UTILIZATION = 0.9
TOTE_LIFTS = ("storage-lift", "retrieval-lift")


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
        rack = _with_shuttles(aisle, aisle.tiers)
        self.lift, self.visits, times = _of_rack(rack, fill, storage)
        self.fleet = Fleet(times, aisle.tiers, aisle.shuttles)

    def throughput_per_hour(self, max_utilization: float = MAX_UTILIZATION) -> float:
        """Stores, with as many retrievals, at which the busiest kind of device is this busy."""
        return min(self.limits_per_hour(max_utilization).values())

    def limits_per_hour(self, busy: float) -> dict[str, float]:
        """The rate at which each kind of device is this busy.

        The shuttle lift is listed only if it comes first, since busier shuttles change tier less.
        """
        limits = dict.fromkeys(TOTE_LIFTS, 3600 * self.lift.rate_per_s(busy))
        limits["shuttle"] = self._limit("shuttle", busy, 3600 * self.fleet.rate_per_s(busy))
        if self.aisle.tier_to_tier:
            others = min(limits.values())
            if (rate := self._limit("shuttle-lift", busy, others)) < others:
                limits["shuttle-lift"] = rate
        return limits

    def _limit(self, kind: str, busy: float, at_most_per_hour: float) -> float:
        def spare(rate_per_hour: float) -> float:
            return 1 - self.at(rate_per_hour).utilization[kind] / busy

        if spare(at_most_per_hour) > -1e-6:
            return at_most_per_hour
        return crossing(spare, at_most_per_hour)

    def ceiling_per_hour(self) -> float:
        """With nothing but dual cycles and full tours, which takes queues without end."""
        ratios = Ratios(self.visits.relocation_ratio, dual_cycle=1.0, transfer=0.0)
        return 3600 * min(1 / self.fleet.work(1.0, ratios), self.lift.rate_per_s(1.0))

    def with_shuttles(self, shuttles: int) -> "AisleModel":
        return AisleModel(_with_shuttles(self.aisle, shuttles), self.fill, self.storage)

    def at(self, rate_per_hour: float, gap_cv: float = 1.0) -> Estimate:
        """`gap_cv` is the deviation of the gaps between tasks of a kind, over their mean."""
        rate_per_s, fleet = rate_per_hour / 3600, self.fleet
        line, ratios = self._shuttles_at(rate_per_s)
        lift_busy = self.lift.busy(rate_per_s)
        utilization = {"shuttle": fleet.work(rate_per_s, ratios)}
        utilization |= dict.fromkeys(TOTE_LIFTS, lift_busy)
        if self.aisle.tier_to_tier:
            rides_per_s = 2 * rate_per_s * ratios.transfer
            utilization["shuttle-lift"] = rides_per_s * fleet.services.ride.mean_s
        lift = self.lift.service(lift_busy)
        times = cycles(fleet, line, ratios, lift, rate_per_s, gap_cv**2)
        return Estimate(rate_per_hour, utilization, ratios, times)

    def _shuttles_at(self, rate_per_s: float) -> tuple[TierLine, Ratios]:
        """Li's transfer ratio is too low in a quiet aisle and too high in a busy one. Taking the
        larger of his and the line's mends the first, and leaves throughput on the safe side."""
        ratios = self.fleet.settled(rate_per_s)
        line = tier_line(self.fleet, rate_per_s, ratios)
        return line, max(ratios, line.ratios, key=lambda one: self.fleet.work(rate_per_s, one))


def _with_shuttles(aisle: ShuttleAisle, shuttles: int) -> ShuttleAisle:
    return ShuttleAisle.model_validate(aisle.model_dump() | {"shuttles": shuttles})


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
