"""Improves an order by exchanging two adjacent runs of jobs, which reverses no set-up."""

import numpy as np

from wcs.policies.kernels import inner
from wcs.policies.sequencer.problem import (
    DUE,
    READY,
    ROUNDING,
    SERVICE,
    WEIGHT,
    Ints,
    Problem,
    Records,
    finish,
    int64,
)

# A cut before each place of an order, and one after the last.
CUT = np.dtype(
    [
        ("last", "i8"),  # the job before the cut
        ("next", "i8"),
        ("time", "f8"),  # when `last` ends
        ("weights", "f8"),  # of the jobs before the cut, lateness included
        ("length", "f8"),  # arriving at `next` at t, the makespan is max(t + length, floor)
        ("floor", "f8"),
    ]
)
SHAKES = 8  # random exchanges at a time: fewer are mostly undone by the next descent


@inner
def survey(problem: Problem, order: Ints, cuts: Records) -> float:
    """Fill in the cuts of an order, and return its cost."""
    setup, jobs, makespan_weight, late_weight = problem
    last = n = len(order)
    time = total = weights = 0.0
    for place in range(n + 1):
        cut, job = cuts[place], order[place] if place < n else n
        cut["last"], cut["next"], cut["time"], cut["weights"] = last, job, time, weights
        if place < n:
            time, cost = finish(problem, last, time, job)
            weights += jobs[job, WEIGHT] + late_weight * (time > jobs[job, DUE])
            total, last = total + cost, job
    length = floor = cuts[n]["length"] = cuts[n]["floor"] = 0.0
    for back in range(n):
        cut = cuts[n - 1 - back]
        job = cut["next"]
        length += jobs[job, SERVICE] + setup[job, cuts[n - back]["next"]]
        floor = max(floor, jobs[job, READY] + length)
        cut["length"], cut["floor"] = length, floor
    makespan: float = time + setup[last, n]
    return total + makespan_weight * makespan


@inner
def exchange(order: Ints, first: int, middle: int, end: int) -> None:
    """Move the jobs from `middle` up to `end` in front of those from `first`."""
    while first < middle < end:
        job, place = order[middle], middle
        while place > first:
            order[place] = order[place - 1]
            place -= 1
        order[first] = job
        first, middle = first + 1, middle + 1


@inner
def best_exchange(problem: Problem, after: Ints, cuts: Records, first: int) -> tuple[int, int, int]:
    """The most promising `middle` and `end` for `first`, and how many were weighed.

    The estimate shifts each run as a whole, so it is exact unless weighted jobs wait or fall late.
    """
    setup, jobs, makespan_weight, _ = problem
    n, start = len(after), cuts[first]
    makespan = cuts[n]["time"] + setup[cuts[n]["last"], n]
    least, best_middle, best_end, work = -1e-9, first, first, 1
    run, length, floor = 0, 0.0, 0.0  # begun at t, the first run ends at max(t + length, floor)
    for middle in range(first + 1, n):
        split = cuts[middle]
        tail = split["last"]
        step = setup[cuts[middle - 1]["last"], tail] if run else 0.0
        length += step + jobs[tail, SERVICE]
        floor = max(floor + step, jobs[tail, READY]) + jobs[tail, SERVICE]
        run |= 1 << tail
        last, time, end = start["last"], start["time"], middle
        while end < n and not after[cuts[end]["next"]] & run:
            end, work = end + 1, work + 1
            stop = cuts[end]
            time, last = finish(problem, last, time, stop["last"])[0], stop["last"]
            run_end = max(time + setup[last, start["next"]] + length, floor)
            rest_end = max(run_end + setup[tail, stop["next"]] + stop["length"], stop["floor"])
            change = (
                (split["weights"] - start["weights"]) * (run_end - split["time"])
                + (stop["weights"] - split["weights"]) * (time - stop["time"])
                + (makespan_weight + cuts[n]["weights"] - stop["weights"]) * (rest_end - makespan)
            )
            if change < least:
                least, best_middle, best_end = change, middle, end
    return best_middle, best_end, work


@inner
def descend(
    problem: Problem, after: Ints, order: Ints, cuts: Records, budget: int
) -> tuple[float, int]:
    """Exchange until nothing gains or the budget is spent. Returns the cost and the budget left."""
    n, cost = len(order), survey(problem, order, cuts)
    first, untried = int64(0), n
    while untried and budget > 0:
        middle, end, work = best_exchange(problem, after, cuts, first)
        budget, untried = budget - work, untried - 1
        if middle < end:
            exchange(order, first, middle, end)
            changed, budget = survey(problem, order, cuts), budget - n
            if changed < cost * (1 - ROUNDING):
                cost, untried = changed, n
            else:
                exchange(order, first, first + end - middle, end)
                survey(problem, order, cuts)
        first = first + 1 if first + 1 < n else 0
    return cost, budget


@inner
def shake(after: Ints, order: Ints, seed: int) -> None:
    """Make a few legal exchanges at random, to leave a local optimum."""
    n = len(order)
    for _ in range(SHAKES):
        seed = seed * 6364136223846793005 + 1442695040888963407  # Knuth's generator
        first = (seed >> 48 & 0xFFFF) * (n - 1) >> 16
        middle, run = first, 0
        while middle < n - 1 and middle <= first + (seed >> 40 & 7):
            run |= 1 << order[middle]
            middle += 1
        end = middle
        while end < n and end <= middle + (seed >> 32 & 15) and not after[order[end]] & run:
            end += 1
        exchange(order, first, middle, end)
