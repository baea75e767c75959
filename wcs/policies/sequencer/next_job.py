"""What a live carrier asks of the sequencer: the job to do first."""

from threading import Event

import numpy as np

from wcs.policies.sequencer import search
from wcs.policies.sequencer.problem import READY, Floats, Ints

# Set only by a demonstration on made-up work, which would otherwise stand still for seconds.
being_compiled = Event()


def next_job(
    setup: Floats,
    jobs: Floats,
    after: Ints,
    makespan_weight: float,
    late_weight: float,
    budget: int,
) -> int:
    """The arguments are those of `search.sequence`. While that is being compiled, the nearest."""
    if not being_compiled.is_set():
        return int(search.sequence(setup, jobs, after, makespan_weight, late_weight, budget)[0])
    free = np.flatnonzero(after == 0)
    return int(free[np.maximum(setup[-1, free], jobs[free, READY]).argmin()])


def warm_up_search() -> None:
    if not being_compiled.is_set():
        search.warm_up()
