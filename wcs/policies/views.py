"""What a policy may look at. The controller keeps these current; a policy changes none of it."""

import heapq
import math
from dataclasses import dataclass, field
from functools import cached_property
from random import Random

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.demand import Demand
from wcs.inventory.inventory import Inventory
from wcs.inventory.load import Load, Rank
from wcs.inventory.tier import Tier, Wanted, of_top_priority
from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.motion import Drive, RackDrive
from wcs.site.site import Classes

Times = NDArray[np.float64]

WINDOW = 16  # the most urgent retrievals that a policy is offered
RATE_MEMORY_S = 3600.0


@dataclass(slots=True)
class SiteView:
    inventory: Inventory
    demand: Demand
    classes: Classes
    rng: Random
    now_s: float


@dataclass(slots=True, eq=False)
class ShuttleView:
    id: str
    tier: int  # 0 while it rides the lift
    column: int = 0  # where its current step ends
    free_s: float = 0.0  # when its current step ends
    picking: Load | None = None  # the tote that its current step takes on board
    idle: bool = False  # it could work, and has found nothing to do
    down: bool = False
    stored_last: bool = False
    bound_for: int = 0  # the tier that it is changing to
    since_s: float = 0.0  # when it came to this tier


@dataclass(slots=True, eq=False)
class TierView:
    number: int
    rack: Tier
    inbound: list[Load]
    outbound: list[Load]
    shuttle: ShuttleView | None = None  # the one that is on it
    expected: ShuttleView | None = None  # the one that is bound for it
    coming: Load | None = None  # the tote that the storage lift is dropping here
    coming_s: float = 0.0  # when that drop ends
    leaving_s: float = 0.0  # when its shuttle's latest drop to the outbound buffer ends
    reachable: bool = True  # in service, and a working shuttle is there or can get there

    @property
    def has_work(self) -> bool:
        return bool(self.inbound or (self.rack.wanted and self.rack.fetchable(1)))

    @property
    def priority(self) -> int:
        """Of its most urgent work. Stores have 0."""
        priority = self.rack.wanted[0].trip.priority if self.rack.wanted else 0
        return max(priority, 0) if self.inbound else priority


class AisleView:
    """A rack, and the times of the carrier that reaches into it."""

    def __init__(self, site: SiteView, spec: Aisle, drive: RackDrive) -> None:
        self.site = site
        self.id = spec.id
        self.rack = site.inventory.racks[spec.id]
        self.infeed = site.inventory.lines[f"{spec.id}.in"]
        # By distance in columns, and by depth (0 is a buffer).
        self.drive_s = [drive.travel_s(n * spec.column_width) for n in range(spec.columns + 1)]
        self.drive_times: Times = np.array(self.drive_s)
        self.handling_s = [drive.handling_s(depth) for depth in range(3)]
        self.carriers = 1
        two_deep = spec.depth == 2
        # Moving a blocker to a hole nearby, and a dual cycle to the middle of the aisle.
        self.dig_s = two_deep * 2 * (self.handling_s[1] + self.drive_s[min(2, spec.columns)])
        handling_s = 3 * self.handling_s[1] + self.handling_s[spec.depth]
        self.cycle_s = handling_s + 2 * self.drive_s[(spec.columns + 1) // 2] + self.dig_s / 3
        self.response_s = self.cycle_s  # what one retrieval takes when nothing else is asked
        self._announced = site.inventory.sent_to[f"{spec.id}.in"]
        self._jobs, self._jobs_s = 0.0, site.now_s

    def count_job(self) -> None:
        """A load is going in, or coming out."""
        self._jobs = self._jobs * self._fading() + 1
        self._jobs_s = self.site.now_s

    def _fading(self) -> float:
        return math.exp((self._jobs_s - self.site.now_s) / RATE_MEMORY_S)

    @property
    def cycles_per_s(self) -> float:
        """Stores, with as many retrievals, lately."""
        return self._jobs * self._fading() / RATE_MEMORY_S / 2

    @property
    def carrier_load(self) -> float:
        """The share of their time that this rate would take, in dual cycles."""
        return self.cycles_per_s * self.cycle_s / self.carriers

    @property
    def backlog(self) -> int:
        """Loads at its infeed, or on their way there."""
        return len(self.infeed) + len(self._announced)

    def queue_s(self, tier: int) -> float:
        """How long a load of that tier would wait for its carrier, roughly."""
        return self.cycle_s * sum([len(tier.wanted) for tier in self.rack.tiers])

    def fetch_s(self, tier: int, column: int, depth: int) -> float:
        """Carrier time to bring a load out, without digging or queueing."""
        raise NotImplementedError


class ShuttleAisleView(AisleView):
    def __init__(self, site: SiteView, spec: ShuttleAisle) -> None:
        super().__init__(site, spec, spec.shuttle)
        self.spec = spec
        lines = site.inventory.lines
        # Indexed by tier number, like the rack's.
        self.tier = [
            TierView(n, tier, lines[f"{spec.id}.{n}.in"], lines[f"{spec.id}.{n}.out"])
            for n, tier in enumerate(self.rack.tier)
        ]
        self.tiers = self.tier[1:]
        self.shuttles: list[ShuttleView] = []
        self.lift_s = _between_tiers(spec, spec.tote_lift)
        self.ride_s = _between_tiers(spec, spec.shuttle_lift or spec.tote_lift)
        self.ride_handling_s = spec.shuttle_lift.handling if spec.shuttle_lift else 0.0
        self.changing: list[ShuttleView] = []  # bound for another tier, in the lift's order
        self.shuttle_lift_tier = 1
        self.tour_begins = True  # the storage lift is at the infeed
        self.carriers = spec.shuttles
        self.home_times: Times = np.repeat(self.drive_times[1:], 2)[None, :]
        self._ride_s = self.transfer_s(1, 1, 0, (spec.tiers + 1) // 2)
        self.response_s += self._ride_s * (1 - spec.shuttles / spec.tiers)
        trip_s = 2 * sum(self.lift_s[1][1:]) / spec.tiers
        self.lift_tote_s = 2 * spec.tote_lift.handling + trip_s / spec.tote_lift.capacity

    @property
    def lift_load(self) -> float:
        """The share of a tote lift's time that the present rate would take, in full tours."""
        return self.cycles_per_s * self.lift_tote_s

    def queue_s(self, tier: int) -> float:
        view = self.tier[tier]
        jobs = len(view.rack.wanted)
        # A tier with work will get its shuttle anyway.
        fetched = view.shuttle or view.expected or jobs
        return self.cycle_s * jobs + (0.0 if fetched else self._ride_s * (2 + len(self.changing)))

    def fetch_s(self, tier: int, column: int, depth: int) -> float:
        return 2 * (self.drive_s[column] + self.lift_s[1][tier]) + self.handling_s[depth]

    def unserved(self) -> list[TierView]:
        """Tiers with work and no shuttle; only those with the highest priority among them."""
        tiers = [
            tier
            for tier in self.tiers
            if tier.shuttle is None and tier.expected is None and tier.reachable and tier.has_work
        ]
        if len(tiers) < 2:
            return tiers
        top = max([tier.priority for tier in tiers])
        return [tier for tier in tiers if tier.priority == top]

    def transfer_s(self, lift_tier: int, tier: int, column: int, target: int) -> float:
        """A shuttle drives to the far end; then the lift fetches it and takes it there."""
        ride_s = self.ride_s[lift_tier][tier] + self.ride_s[tier][target]
        return self.drive_s[self.spec.columns - column] + ride_s + 2 * self.ride_handling_s


class CraneAisleView(AisleView):
    def __init__(self, site: SiteView, spec: CraneAisle) -> None:
        super().__init__(site, spec, spec.crane)
        self.spec = spec
        heights = spec.elevations
        self.hoist_s = [[spec.crane.hoist_s(abs(a - b)) for b in heights] for a in heights]
        self.tier, self.column = 1, 0  # where the crane is
        self.stored_last = False
        self._lane_columns = np.arange(2 * spec.columns) // 2 + 1
        self.hoist_times: Times = np.array(self.hoist_s)
        self.closed_tiers: set[int] = set()

    def fetchable(self) -> list[Wanted]:
        """The most urgent wanted loads that the crane can get at, all of one priority."""
        tiers = [t for t in self.rack.tiers if t.wanted and t.number not in self.closed_tiers]
        wanted = heapq.nsmallest(WINDOW, [e for tier in tiers for e in tier.fetchable(WINDOW)])
        return of_top_priority(wanted)

    def travel_s(self, tier: int, column: int, to_tier: int, to_column: int) -> float:
        return max(self.hoist_s[tier][to_tier], self.drive_s[abs(column - to_column)])

    def times_from(self, tier: int, column: int) -> Times:
        """Travel to every lane, by tier and lane."""
        driving = self.drive_times[np.abs(self._lane_columns - column)]
        times: Times = np.maximum(self.hoist_times[tier][:, None], driving)
        return times

    @cached_property
    def home_times(self) -> Times:
        return self.times_from(1, 0)

    @cached_property
    def home_times_sorted(self) -> Times:
        return np.sort(self.home_times[1:], axis=None)

    def fetch_s(self, tier: int, column: int, depth: int) -> float:
        return 2 * self.travel_s(1, 0, tier, column) + self.handling_s[depth]


@dataclass(slots=True, eq=False)
class OrderView:
    id: str
    rank: Rank
    since_s: float
    needs: dict[str, int]  # units still to pick, by SKU; settled lines are left out
    uncalled: dict[str, None] = field(default_factory=dict)  # SKUs that may need a tote called


@dataclass(slots=True, eq=False)
class StationView:
    id: str
    called: dict[Load, None]
    orders: list[OrderView] = field(default_factory=list)


def _between_tiers(spec: Aisle, drive: Drive) -> list[list[float]]:
    return [[drive.travel_s(abs(a - b)) for b in spec.elevations] for a in spec.elevations]
