"""What a sequencing problem is, and what an order of its jobs costs."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from wcs.policies.kernels import inner

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Records = NDArray[Any]

SERVICE, READY, DUE, WEIGHT = range(4)
MAX_JOBS = 62  # a set of jobs is the bits of one integer
ROUNDING = 1e-12  # costs that differ by less than this share are equal

# Counters start from int64(0): numba would compile a callee once more for a literal 0.
int64 = cast(Callable[[float], int], np.int64)


class Problem(NamedTuple):
    setup: Floats
    jobs: Floats
    makespan_weight: float
    late_weight: float


@inner
def finish(problem: Problem, last: int, time: float, job: int) -> tuple[float, float]:
    """When a job ends, and what it costs, if the one before it ended at `time`."""
    setup, jobs, _, late_weight = problem
    end = max(time + setup[last, job], jobs[job, READY]) + jobs[job, SERVICE]
    return end, jobs[job, WEIGHT] * end + late_weight * max(0.0, end - jobs[job, DUE])


@inner
def close_precedences(after: Ints, earlier: Ints, order: Ints) -> bool:
    """Fill in all that must precede each job, and one legal order. False if there is none."""
    n = len(after)
    done = 0
    for place in range(n):
        job = 0
        while job < n and (done >> job & 1 or after[job] & ~done):
            job += 1
        if job == n:
            return False
        earlier[job] = after[job]
        for other in range(n):
            if after[job] >> other & 1:
                earlier[job] |= earlier[other]
        order[place] = job
        done |= 1 << job
    return True
