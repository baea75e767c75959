"""A carrier's work as a problem for the sequencer. Shuttles and cranes pose the same one.

A load that is to be put away has no slot yet. Its set-up time to each job that might follow is by
way of the best slot for that pair, so one search chooses both the order and the slots.
"""

import numpy as np

from wcs.policies.adaptive.slots import best_spot, travel_s
from wcs.policies.kernels import kernel
from wcs.policies.sequencer.next_job import next_job
from wcs.policies.sequencer.problem import DUE, READY, SERVICE, WEIGHT, Ints
from wcs.policies.views import Times

# The columns of a row of work. Home is (home tier, column 0); a job that ends there is a FETCH.
KIND, TIER, COLUMN, LANE, HANDLING, EARLIEST, LATEST, URGENCY, FIRST, SECOND = range(10)
PUT_AWAY, FETCH = 0, 1
Row = tuple[int, int, int, int, float, float, float, float, int, int]
NO_ROOM_S = 3600.0


def first_job(
    work: Times,
    spots: Times,
    drive_s: Times,
    hoist_s: Times,
    home: int,
    carrying: bool,
    makespan_weight: float,
    late_weight: float,
    budget: int,
) -> int:
    """The last row of `work` is where the carrier is, and the one before it where it ends up."""
    # Joined here: a kernel that called the sequencer would compile all of it a second time.
    n = len(work) - 2
    setup, jobs, after = np.empty((n + 1, n + 1)), np.empty((n, 4)), np.zeros(n, np.int64)
    pose(work, spots, drive_s, hoist_s, home, carrying, setup, jobs, after)
    return next_job(setup, jobs, after, makespan_weight, late_weight, budget)


@kernel
def pose(
    work: Times,
    spots: Times,
    drive_s: Times,
    hoist_s: Times,
    home: int,
    carrying: bool,
    setup: Times,
    jobs: Times,
    after: Ints,
) -> None:
    """Fill in the last three, for the sequencer."""
    n = len(after)
    for i in range(n + 1):
        row = i if i < n else n + 1
        a, x, lane = int(work[row, TIER]), int(work[row, COLUMN]), int(work[row, LANE])
        loaded = work[row, KIND] == PUT_AWAY if i < n else carrying
        if i < n:
            jobs[i, SERVICE], jobs[i, READY] = work[i, HANDLING], work[i, EARLIEST]
            jobs[i, DUE], jobs[i, WEIGHT] = work[i, LATEST], work[i, URGENCY]
            for column in (FIRST, SECOND):
                if work[i, column] >= 0:
                    after[i] |= 1 << int(work[i, column])
            if not loaded:
                jobs[i, SERVICE] += travel_s(drive_s, hoist_s, a, x, home, 0)
                a, x = home, 0
        for j in range(n + 1):
            b, y = int(work[j, TIER]), int(work[j, COLUMN])
            if j and b == work[j - 1, TIER] and y == work[j - 1, COLUMN]:
                setup[i, j] = setup[i, j - 1]
            elif 0 < i < n and loaded and not x and not work[i - 1, COLUMN]:
                setup[i, j] = setup[i - 1, j]  # stores all start from the same place
            elif loaded:
                setup[i, j] = min(
                    NO_ROOM_S, best_spot(spots, drive_s, hoist_s, a, x, lane, b, y)[1]
                )
            else:
                setup[i, j] = travel_s(drive_s, hoist_s, a, x, b, y)
