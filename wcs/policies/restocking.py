"""Which channel or feeder of a dispenser line a free person restocks next."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from wcs.site.dispensers import Dispenser, DispenserLine, Stage
from wcs.site.places import UNLIMITED
from wcs.site.site import Site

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


@dataclass(slots=True)
class LineView:
    spec: DispenserLine
    dispensers: Mapping[str, Dispenser]  # by SKU
    levels: Mapping[str, Levels]
    depleted: Iterable[str]  # the SKUs that are low or roomy, in their channels or their feeder
    taken_on: Container[Job]  # by other people
    # What is still open of each order, with the zone of its window: below 0 while it queues.
    coming: Callable[[], Iterable[tuple[int, Mapping[str, int]]]]
    pieces_per_order: Callable[[str], float]  # lately, on average
    window_s: float  # between windows, lately, while the line ran

    def pieces(self, job: Job) -> int:
        """What a restock could bring now."""
        level, dispenser = self.levels[job.sku], self.dispensers[job.sku]
        if job.stage == "channel":
            return max(0, min(dispenser.capacity - level.channel, level.feeder))
        reserve = UNLIMITED if level.reserve is None else level.reserve
        return max(0, min(dispenser.feeder_capacity - level.feeder, reserve))


def is_low(dispenser: Dispenser, level: Levels, stage: Stage) -> bool:
    """Below its safety stock, or empty."""
    if stage == "channel":
        return level.channel < max(1, min(dispenser.safety_stock, dispenser.capacity))
    return level.feeder < max(1, min(dispenser.feeder_safety_stock, dispenser.feeder_capacity))


def is_roomy(dispenser: Dispenser, level: Levels, stage: Stage) -> bool:
    held = level.channel if stage == "channel" else level.feeder
    return held <= (1 - EARLY_ROOM) * dispenser.capacity_of(stage)


def first_below_safety_stock(line: LineView) -> Job | None:
    """Liu et al., section 3.1, first come first served.

    A channel whose feeder is empty passes its turn to that feeder.
    """
    waiting = [
        (since_s, Job(sku, stage if line.levels[sku].feeder else "feeder"))
        for sku in line.depleted
        for stage, since_s in line.levels[sku].low_since_s.items()
    ]
    possible = [each for each in waiting if each[1] not in line.taken_on and line.pieces(each[1])]
    return min(possible)[1] if possible else None


def first_to_run_dry(line: LineView) -> Job | None:
    """The restock that must begin soonest, among those that are worth a trip."""
    dry_s, best = _dry_times_s(line), None
    for job, left_s in dry_s.items():
        dispenser, pieces = line.dispensers[job.sku], line.pieces(job)
        trip_s = line.spec.restock_s(job.stage, pieces, 0.0)
        if job.stage == "feeder":  # the channel's own restock has to follow
            trip_s += line.spec.restock_s("channel", dispenser.capacity, 0.0)
        roomy = is_roomy(dispenser, line.levels[job.sku], job.stage)
        if (roomy or left_s < LEAD_TRIPS * trip_s) and (best is None or left_s - trip_s < best[0]):
            best = left_s - trip_s, job
    return best[1] if best else None


def _at_risk(line: LineView) -> list[str]:
    """A long line has few SKUs that are depleted, or of which the known orders take half."""
    asked: dict[str, int] = {}
    for _, needs in line.coming():
        for sku, pieces in needs.items():
            asked[sku] = asked.get(sku, 0) + pieces
    levels = line.levels
    busy = (sku for sku, n in asked.items() if sku in levels and 2 * n > levels[sku].channel)
    return sorted({*line.depleted, *busy})


def _dry_times_s(line: LineView) -> dict[Job, float]:
    """For each restock that is possible, when a window would wait for the lack of it.

    The known orders are played through the stock. Beyond them, the recent demand goes on.
    """
    left: dict[str, dict[Stage, int]] = {}
    for sku in _at_risk(line):
        level = line.levels[sku]
        covers: dict[Stage, int] = {"channel": level.channel}
        covers["feeder"] = level.channel + level.feeder
        for stage, pieces in covers.items():
            if (job := Job(sku, stage)) not in line.taken_on and line.pieces(job):
                left.setdefault(sku, {})[stage] = pieces
    dry_s, last = {}, 0
    for zone, needs in line.coming() if left else ():
        last = min(last, zone)
        for sku, pieces in needs.items():
            for stage, had in (stages := left.get(sku, {})).items():
                stages[stage] = had - pieces
                if 0 <= had < pieces:
                    dry_s[Job(sku, stage)] = (line.dispensers[sku].zone - zone) * line.window_s
    for sku, stages in left.items():
        for stage, had in stages.items():
            if had >= 0:
                orders = line.dispensers[sku].zone - last + (had + 1) / line.pieces_per_order(sku)
                dry_s[Job(sku, stage)] = orders * line.window_s
    return dry_s


def restocking_of(site: Site) -> Callable[[LineView], Job | None]:
    looks_ahead = (site.policies.replenishment or site.strategy) == "adaptive"
    return first_to_run_dry if looks_ahead else first_below_safety_stock
