"""The sequencer: A* over sets of jobs done, cut to a beam by a budget of work."""

import numpy as np

from wcs.policies.kernels import kernel
from wcs.policies.sequencer.assignment import PRICE, possible_arcs, set_prices
from wcs.policies.sequencer.beam import NODE, search_beam
from wcs.policies.sequencer.bound import TERM, set_terms
from wcs.policies.sequencer.exchange import CUT, descend, shake, survey
from wcs.policies.sequencer.problem import (
    DUE,
    MAX_JOBS,
    READY,
    SERVICE,
    WEIGHT,
    Floats,
    Ints,
    Problem,
    close_precedences,
    int64,
)

__all__ = ["DUE", "LIVE_BUDGET", "MAX_JOBS", "READY", "SERVICE", "WEIGHT", "sequence"]

LIVE_BUDGET = 40_000


@kernel
def sequence(
    setup: Floats,
    jobs: Floats,
    after: Ints,
    makespan_weight: float,
    late_weight: float,
    budget: int,
) -> Ints:
    """The cheapest order of the jobs that the budget finds; always the same for the same input.

    `setup[i, j]` is the time from the end of job i to the start of job j; its last row is from
    where the carrier is, and its last column ends the tour. `jobs` has the columns SERVICE, READY,
    DUE and WEIGHT. `after[j]` has a bit for each job that must precede j. An order costs

        makespan_weight × makespan + Σ WEIGHT × completion + late_weight × Σ lateness.

    Only READY and DUE may be negative, and only DUE infinite. `budget` counts children and
    exchanges weighed; one greedy pass is made whatever it is.
    """
    n = len(after)
    if n > MAX_JOBS or len(jobs) != n or setup.size != (n + 1) * (n + 1):
        raise ValueError("too many jobs, or arrays of the wrong shape")
    best, order, earlier = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    if not close_precedences(after, earlier, best):
        raise ValueError("no order meets the precedences")
    if n < 2:
        return best
    problem = Problem(setup, jobs, makespan_weight * 1.0, late_weight * 1.0)
    arcs, prices, terms = np.empty((n + 1, n + 1)), np.empty(n + 1, PRICE), np.empty(n, TERM)
    possible_arcs(setup, earlier, arcs)
    set_prices(arcs, prices)
    set_terms(problem, earlier, prices, terms)

    # Half of the budget is the beam's. Fewer than 20 jobs need no wider one, and fewer exchanges.
    wide = 1 + min(max(budget, 0) // max(n * (n + 1), 420), 2 << min(n, 18))
    budget = min(budget // 2, n * n * n * n * n // 100)
    nodes, cuts = np.empty(n * wide + 1, NODE), np.empty(n + 1, CUT)
    heap, table = np.empty(n * wide, np.int64), np.empty(2 * wide + 1, np.int64)
    least, closing, attempt = survey(problem, best, cuts), prices[n]["enter"], int64(n <= 4)
    # A greedy pass for a cost to prune by, then the beam, then shakes of the best order so far.
    while attempt < 2 or budget > 0:
        for place in range(n):
            order[place] = best[place]
        width = wide if attempt else 1
        if attempt >= 2:
            shake(after, order, attempt)
        elif search_beam(problem, terms, closing, width, least, nodes, heap, table, order):
            return order
        cost, budget = descend(problem, after, order, cuts, budget)
        if cost <= least:
            least, best, order = cost, order, best
        attempt += 1
    return best


def warm_up() -> None:
    sequence(np.zeros((2, 2)), np.zeros((1, 4)), np.zeros(1, np.int64), 1.0, 1.0, LIVE_BUDGET)
