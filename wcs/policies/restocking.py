"""Which channel or feeder of a dispenser line a free person restocks next."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from math import inf
from typing import NamedTuple, Protocol, get_args

from wcs.site.dispensers import Dispenser, DispenserLine, Stage
from wcs.site.places import UNLIMITED
from wcs.site.site import Site

STAGES: tuple[Stage, ...] = get_args(Stage)
EARLY_ROOM = 0.7  # with time to spare, a trip is worth making for this share of the capacity
LEAD_TRIPS = 2.0  # nearer than this to running dry, any trip that helps is worth making


class Levels(Protocol):
    channel: int
    feeder: int
    reserve: int | None
    low_since_s: dict[Stage, float]


class Job(NamedTuple):
    sku: str
    stage: Stage


class Want(NamedTuple):
    """A line of a known order. They sort as they will come to the dispenser."""

    turns: int  # until its window comes onto the belt: 0 or below once it has
    line: int
    pieces: int


class Demand(Protocol):
    """The known orders, which are on the belt or first in the queue, and the recent ones."""

    window_s: float  # between windows, lately, while the line ran

    @property
    def queued(self) -> int:
        """How many of the known orders are not on the belt yet."""

    def wants(self, sku: str) -> list[Want]: ...

    def pieces_per_order(self, sku: str) -> float:
        """Lately, on average."""


class Dry(NamedTuple):
    """When a window would wait for the lack of a restock, and for which known line, if any."""

    in_s: float
    turns: float = inf
    line: int = 0


@dataclass(slots=True)
class LineView:
    spec: DispenserLine
    dispensers: Mapping[str, Dispenser]  # by SKU
    levels: Mapping[str, Levels]
    taken_on: Container[Job]  # by other people
    demand: Demand

    def pieces(self, job: Job) -> int:
        """What a restock could bring now."""
        level, dispenser = self.levels[job.sku], self.dispensers[job.sku]
        if job.stage == "channel":
            return max(0, min(dispenser.capacity - level.channel, level.feeder))
        reserve = UNLIMITED if level.reserve is None else level.reserve
        return max(0, min(dispenser.feeder_capacity - level.feeder, reserve))

    def dry(self, job: Job) -> Dry:
        """The known orders are played through the stock. Beyond them, the recent demand goes on."""
        demand, level, zone = self.demand, self.levels[job.sku], self.dispensers[job.sku].zone
        left = level.channel + (level.feeder if job.stage == "feeder" else 0)
        for want in sorted(demand.wants(job.sku)):
            has_passed = zone + want.turns < 0
            if not has_passed and (left := left - want.pieces) < 0:
                return Dry((zone + want.turns) * demand.window_s, want.turns, want.line)
        turns = zone + demand.queued + (left + 1) / demand.pieces_per_order(job.sku)
        return Dry(turns * demand.window_s)


def is_low(dispenser: Dispenser, level: Levels, stage: Stage) -> bool:
    """Below its safety stock, or empty."""
    if stage == "channel":
        return level.channel < max(1, min(dispenser.safety_stock, dispenser.capacity))
    return level.feeder < max(1, min(dispenser.feeder_safety_stock, dispenser.feeder_capacity))


def is_roomy(dispenser: Dispenser, level: Levels, stage: Stage) -> bool:
    held = level.channel if stage == "channel" else level.feeder
    return held <= (1 - EARLY_ROOM) * dispenser.capacity_of(stage)


def is_at_risk(dispenser: Dispenser, level: Levels, asked: int) -> bool:
    """Whether a policy need look at it. `asked` is the pieces that the known orders want."""
    roomy = any(is_roomy(dispenser, level, stage) for stage in STAGES)
    return bool(level.low_since_s) or roomy or 2 * asked > level.channel


def first_below_safety_stock(line: LineView, skus: Iterable[str]) -> Job | None:
    """Liu et al., section 3.1, first come first served.

    A channel whose feeder is empty passes its turn to that feeder.
    """
    waiting = [
        (since_s, Job(sku, stage if line.levels[sku].feeder else "feeder"))
        for sku in skus
        for stage, since_s in line.levels[sku].low_since_s.items()
    ]
    possible = [each for each in waiting if each[1] not in line.taken_on and line.pieces(each[1])]
    return min(possible)[1] if possible else None


def first_to_run_dry(line: LineView, skus: Iterable[str]) -> Job | None:
    """The restock that must begin soonest, among those that are worth a trip."""
    worthwhile = []
    for job in (Job(sku, stage) for sku in skus for stage in STAGES):
        if job in line.taken_on or not (pieces := line.pieces(job)):
            continue
        dispenser, dry = line.dispensers[job.sku], line.dry(job)
        trip_s = line.spec.restock_s(job.stage, pieces, 0.0)
        if job.stage == "feeder":  # the channel's own restock has to follow
            trip_s += line.spec.restock_s("channel", dispenser.capacity, 0.0)
        if is_roomy(dispenser, line.levels[job.sku], job.stage) or dry.in_s < LEAD_TRIPS * trip_s:
            worthwhile.append((dry.in_s - trip_s, dry.turns, dry.line, job))
    return min(worthwhile)[-1] if worthwhile else None


def restocking_of(site: Site) -> Callable[[LineView, Iterable[str]], Job | None]:
    looks_ahead = (site.policies.replenishment or site.strategy) == "adaptive"
    return first_to_run_dry if looks_ahead else first_below_safety_stock
