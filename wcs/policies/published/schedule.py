"""The in-tier "A*" of 5.6.2: a one-step look-ahead, with closest-first as its estimate."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.tier import Wanted
from wcs.policies.kernels import kernel
from wcs.policies.lanes import NO_LANE
from wcs.policies.published.storage import class_lane
from wcs.policies.views import ShuttleAisleView, ShuttleView, TierView, Times
from wcs.site.places import column_of

HORIZON = 12  # stores, and retrievals, in one schedule: its cost grows as their fourth power

# The columns of a job's row.
START, END, SERVICE, READY, AFTER = range(5)
Job = tuple[int, int, float, float, int]


class Estimate(NamedTuple):
    makespan_s: float
    end_column: int


@kernel
def _begin_s(jobs: Times, drive_s: Times, job: int, column: int, now_s: float) -> float:
    return float(max(now_s, jobs[job, READY]) + drive_s[abs(int(jobs[job, START]) - column)])


@kernel
def _can_start(jobs: Times, done: NDArray[np.bool_], job: int) -> bool:
    return not done[job] and (jobs[job, AFTER] < 0 or done[int(jobs[job, AFTER])])


@kernel
def _closest_first_s(
    jobs: Times, drive_s: Times, done: NDArray[np.bool_], job: int, begin_s: float
) -> float:
    """The makespan if `job` begins then, and the closest job always follows."""
    done = done.copy()
    while True:
        done[job] = True
        now_s, column = begin_s + jobs[job, SERVICE], int(jobs[job, END])
        job, begin_s = -1, np.inf
        for other in range(len(jobs)):
            if _can_start(jobs, done, other):
                other_s = _begin_s(jobs, drive_s, other, column, now_s)
                if other_s < begin_s:
                    job, begin_s = other, other_s
        if job < 0:
            return float(now_s)


@kernel
def look_ahead(jobs: Times, drive_s: Times, column: int, steps: int) -> tuple[int, float, int]:
    """Schedule `steps` jobs. Returns the first, when the last ends, and the column there."""
    done = np.zeros(len(jobs), np.bool_)
    first, now_s = -1, 0.0
    for _ in range(steps):
        best, best_s = -1, np.inf
        for job in range(len(jobs)):
            if _can_start(jobs, done, job):
                begin_s = _begin_s(jobs, drive_s, job, column, now_s)
                total_s = _closest_first_s(jobs, drive_s, done, job, begin_s)
                if total_s < best_s - 1e-9:
                    best, best_s = job, total_s
        now_s = _begin_s(jobs, drive_s, best, column, now_s) + jobs[best, SERVICE]
        column, done[best] = int(jobs[best, END]), True
        first = best if first < 0 else first
    return first, now_s, column


def tier_jobs(
    aisle: ShuttleAisleView, tier: TierView, wanted: list[Wanted], start_s: float
) -> tuple[list[Job], list[Wanted | None]]:
    """Stores, relocations and retrievals (Appendix III.b), and the retrieval that each serves."""
    drive_s, handling_s = aisle.drive_s, aisle.handling_s
    open_depth = tier.rack.open_depth.copy()
    jobs: list[Job] = []
    serves: list[Wanted | None] = []

    def put_away(lane: int, start: int, ready_s: float, after: int) -> None:
        end = start if lane == NO_LANE else column_of(lane)
        service_s = handling_s[0] + drive_s[abs(end - start)] + handling_s[open_depth[lane]]
        jobs.append((start, end, service_s, ready_s, after))
        open_depth[lane] -= lane != NO_LANE

    in_hand = tier.shuttle.picking if tier.shuttle and start_s > aisle.site.now_s else None
    wanted = [entry for entry in wanted if entry.load is not in_hand]
    for tote in [*tier.inbound, *([tier.coming] if tier.coming else [])][:HORIZON]:
        if tote is in_hand:
            continue
        ready_s = max(0.0, tier.coming_s - start_s) if tote is tier.coming else 0.0
        put_away(class_lane(aisle, tier, open_depth, tote, NO_LANE), 0, ready_s, len(jobs) - 1)
        serves.append(None)
    fetches: dict[int, int] = {}  # by lane
    for entry in sorted(wanted, key=lambda entry: entry.place.depth):
        place, after = entry.place, fetches.get(entry.place.lane, -1)
        if after < 0 and (blocker := tier.rack.blocker_of(place)):
            put_away(class_lane(aisle, tier, open_depth, blocker, place.lane), place.column, 0, -1)
            serves.append(entry)
            after = len(jobs) - 1
        fetches[place.lane] = len(jobs)
        service_s = handling_s[place.depth] + drive_s[place.column] + handling_s[0]
        jobs.append((place.column, 0, service_s, 0.0, after))
        serves.append(entry)
    return jobs, serves


def scheduled_job(
    aisle: ShuttleAisleView, tier: TierView, shuttle: ShuttleView, wanted: list[Wanted]
) -> Wanted | None:
    if not wanted:
        return None
    # The paper knows no due times, so they go first and only the rest is scheduled.
    wanted = wanted[:1] if wanted[0].trip.due_s is not None else wanted[:HORIZON]
    if len(wanted) == 1 and not tier.inbound and not tier.coming:
        return wanted[0]
    jobs, serves = tier_jobs(aisle, tier, wanted, aisle.site.now_s)
    return serves[look_ahead(np.array(jobs, np.float64), aisle.drive_times, shuttle.column, 1)[0]]


def estimate(aisle: ShuttleAisleView, tier: TierView, column: int, start_s: float) -> Estimate:
    """M and Y of Appendix III.c. Work beyond the horizon counts at the pace of that within it."""
    wanted = tier.rack.fetchable(HORIZON)
    jobs, _ = tier_jobs(aisle, tier, wanted, start_s)
    if not jobs:
        return Estimate(0.0, column)
    rows = np.array(jobs, np.float64)
    _, makespan_s, end = look_ahead(rows, aisle.drive_times, column, len(jobs))
    seen = min(len(tier.inbound), HORIZON) + len(wanted)
    whole = len(tier.inbound) + len(tier.rack.wanted)
    return Estimate(makespan_s * (whole / seen if seen else 1), end)
