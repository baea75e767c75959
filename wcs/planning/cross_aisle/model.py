"""What a design costs, how many totes it retrieves, and how long each takes."""

import math
from collections.abc import Iterable
from itertools import accumulate
from typing import Literal, NamedTuple

from wcs.planning.cross_aisle.brief import Equipment, Need, Price, Space
from wcs.site.motion import Drive

Kind = Literal["shuttle", "cross-shuttle", "lift", "station"]
NAMES: dict[str, str] = {
    "shuttle": "shuttles",
    "cross-shuttle": "cross shuttles",
    "lift": "lifts",
    "station": "stations",
}
ROUNDING = 1e-9  # a design that meets a limit exactly is not lost to floating point


class Design(NamedTuple):
    tiers: int
    aisles: int
    columns: int
    lifts: int  # pairs, each with a station

    @property
    def slots(self) -> int:
        return 2 * self.tiers * self.aisles * self.columns

    def costs(self, price: Price) -> dict[str, float]:
        """The terms of eq. 1."""
        return {
            "shuttle": price.shuttle * self.aisles * self.tiers,
            "cross_shuttle": price.cross_shuttle * self.tiers,
            "lift": price.lift * self.lifts,
            "slot": price.slot * self.slots,
        }

    def cost(self, price: Price) -> float:
        return round(sum(self.costs(price).values()), 6)


def columns_for(slots: int, tiers: int, aisles: int) -> int:
    """Eq. 30."""
    return -(-slots // (2 * tiers * aisles))


class Stage(NamedTuple):
    """All the devices of one kind, which share the totes evenly."""

    devices: int
    service_s: float
    mean_square_s2: float

    @property
    def throughput_per_hour(self) -> float:
        return 3600 * self.devices / self.service_s

    def utilization(self, rate_per_hour: float) -> float:
        return rate_per_hour / self.throughput_per_hour

    def wait_s(self, rate_per_hour: float) -> float:
        """Pollaczek and Khinchine's mean wait for one device under Poisson arrivals."""
        busy = self.utilization(rate_per_hour)
        if busy >= 1 - ROUNDING:
            return math.inf
        return busy / (1 - busy) * self.mean_square_s2 / (2 * self.service_s)


class Model:
    """Single retrievals from random slots, for any design up to the size of `space`."""

    def __init__(self, equipment: Equipment, space: Space) -> None:
        e = equipment
        columns = (e.column_width * n for n in range(1, space.columns + 1))
        aisles = (e.aisle_pitch * n for n in range(1, space.aisles + 1))
        tiers = (e.tier_height * n for n in range(space.tiers))
        self._shuttle = _round_trips(e.shuttle, columns)
        self._cross_shuttle = _round_trips(e.cross_shuttle, aisles)
        self._lift = _round_trips(e.lift, tiers)
        self._pick_s = 3600 / e.station_rate
        self.conveyor_s = e.conveyor.length / e.conveyor.speed

    def stages(self, design: Design) -> dict[Kind, Stage]:
        """Eqs. 13, 16, 19 and 20, in the order in which a tote meets them."""
        tiers, aisles, columns, lifts = design
        return {
            "shuttle": Stage(tiers * aisles, *self._shuttle[columns - 1]),
            "cross-shuttle": Stage(tiers, *self._cross_shuttle[aisles - 1]),
            "lift": Stage(lifts, *self._lift[tiers - 1]),
            "station": Stage(lifts, self._pick_s, self._pick_s**2),
        }

    def throughput_per_hour(self, design: Design) -> float:
        """Eq. 21: with the bottleneck never idle."""
        return min(stage.throughput_per_hour for stage in self.stages(design).values())

    def bottleneck(self, design: Design) -> Kind:
        stages = self.stages(design)
        return min(stages, key=lambda kind: stages[kind].throughput_per_hour)

    def waits_s(self, design: Design, rate_per_hour: float) -> dict[Kind, float]:
        waits = {kind: s.wait_s(rate_per_hour) for kind, s in self.stages(design).items()}
        # A lift spaces out the totes for its station. Two steady servers in a row
        # make a tote wait only as long as the slower would alone.
        if math.isfinite(waits["lift"]):
            waits["station"] = max(0.0, waits["station"] - waits["lift"])
        return waits

    def cycle_s(self, design: Design, rate_per_hour: float) -> float:
        """Eq. 9, as a mean. Infinite if a device has no time to spare."""
        work_s = sum(stage.service_s for stage in self.stages(design).values())
        return work_s + self.conveyor_s + sum(self.waits_s(design, rate_per_hour).values())

    def keeps_up(self, design: Design, need: Need) -> bool:
        return self.throughput_per_hour(design) * need.max_utilization >= need.rate * (1 - ROUNDING)

    def meets(self, design: Design, need: Need) -> bool:
        """Eqs. 4 to 6."""
        return (
            design.slots >= need.slots
            and self.keeps_up(design, need)
            and (need.max_cycle_s is None or self.cycle_s(design, need.rate) <= need.max_cycle_s)
        )


def _round_trips(drive: Drive, distances: Iterable[float]) -> list[tuple[float, float]]:
    """The mean and mean square of a trip out and back to one of the first n places, for each n."""
    # A lift on one tier with no handling time would be infinitely fast.
    trips = [max(2 * (drive.travel_s(d) + drive.handling), 1e-3) for d in distances]
    sums = zip(accumulate(trips), accumulate(trip * trip for trip in trips), strict=True)
    return [(total / n, squares / n) for n, (total, squares) in enumerate(sums, 1)]
