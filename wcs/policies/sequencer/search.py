"""The sequencer: A* over sets of jobs done, cut to a beam by a budget of work."""

import numpy as np
from numba import njit

from wcs.policies.sequencer.assignment import PRICE, possible_arcs, set_prices
from wcs.policies.sequencer.beam import NODE, search_beam
from wcs.policies.sequencer.bound import CHILD, TERM, set_terms
from wcs.policies.sequencer.problem import (
    DUE,
    MAX_JOBS,
    READY,
    SERVICE,
    WEIGHT,
    Floats,
    Ints,
    close_precedences,
    cost_of,
)

__all__ = ["DUE", "LIVE_BUDGET", "MAX_JOBS", "READY", "SERVICE", "WEIGHT", "sequence"]

LIVE_BUDGET = 30_000


@njit(cache=True)
def sequence(
    setup: Floats,
    jobs: Floats,
    after: Ints,
    makespan_weight: float,
    late_weight: float,
    budget: int,
) -> Ints:
    """The order of least weighted makespan, completion times and lateness that the budget finds."""
    n = len(after)
    order, earlier = np.empty(n, np.int64), np.empty(n, np.int64)
    if n > MAX_JOBS or not close_precedences(after, earlier, order):
        raise ValueError("too many jobs, or no order meets their precedences")
    if n < 2:
        return order
    arcs, prices, terms = np.empty((n + 1, n + 1)), np.empty(n + 1, PRICE), np.empty(n, TERM)
    possible_arcs(setup, earlier, arcs)
    set_prices(arcs, prices)
    set_terms(jobs, earlier, prices, terms)
    width = max(1, min(2 * budget // (n * (n + 1)), 2 << min(n, 18)))
    nodes, children = np.empty(n * width + 2, NODE), np.empty(n, CHILD)
    heap, table = np.empty(n * width + 1, np.int64), np.empty(2 * width + 1, np.int64)
    best = cost_of(setup, jobs, makespan_weight, late_weight, order)
    for wide in (min(width, 1), width):
        best = search_beam(
            setup,
            jobs,
            terms,
            prices[n]["enter"],
            makespan_weight,
            late_weight,
            wide,
            nodes,
            children,
            heap,
            table,
            best,
            order,
        )
    return order
