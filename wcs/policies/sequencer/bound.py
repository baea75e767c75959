"""A lower bound on the cost of every order that begins as a node does.

With each set-up replaced by its two prices, a job takes the same time wherever it stands. The
makespan is then a sum, and Smith's rule gives the least weighted completion time.
"""

from typing import Any

import numpy as np

from wcs.policies.kernels import inner
from wcs.policies.sequencer.problem import (
    DUE,
    READY,
    SERVICE,
    WEIGHT,
    Ints,
    Problem,
    Records,
    finish,
)

# What the bound knows of each job. The rows are in the order of Smith's rule.
TERM = np.dtype(
    [
        ("job", "i8"),
        ("earlier", "i8"),
        ("weight", "f8"),
        ("leave", "f8"),
        ("span", "f8"),  # service and both prices: the job's share of the makespan
        ("ratio", "f8"),
        ("credit", "f8"),  # what weight × (the spans up to this job) charges too much
        ("end", "f8"),  # the least makespan that its ready time allows
        ("deadline", "f8"),  # it is late if another job ends after this
        # If this job comes next:
        ("bound", "f8"),
        ("rank", "f8"),  # the bound without `end`, which is the same for many nodes
    ]
)


@inner
def set_terms(problem: Problem, earlier: Ints, prices: Records, terms: Records) -> None:
    jobs, n = problem.jobs, len(earlier)
    for job in range(n):
        price = prices[job]
        span = jobs[job, SERVICE] + price["enter"] + price["leave"]
        weight, credit = jobs[job, WEIGHT], 0.0
        deadline = jobs[job, DUE] - jobs[job, SERVICE] - price["least"]
        if deadline <= 0:  # late in any order, so its lateness is only more weight
            weight += problem.late_weight
            credit, deadline = problem.late_weight * jobs[job, DUE], np.inf
        tail = price["leave"] + prices[n]["enter"]
        for other in range(n):
            share = jobs[other, SERVICE] + prices[other]["enter"] + prices[other]["leave"]
            if earlier[other] >> job & 1 or (share < 0 and other != job):
                tail += share
        place, ratio = job, span / max(weight, 1e-100)
        while place and terms[place - 1]["ratio"] > ratio:
            terms[place] = terms[place - 1]
            place -= 1
        term = terms[place]
        term["job"], term["earlier"], term["weight"] = job, earlier[job], weight
        term["leave"], term["span"], term["ratio"] = price["leave"], span, ratio
        term["credit"], term["deadline"] = credit + weight * price["leave"], deadline
        term["end"] = jobs[job, READY] + jobs[job, SERVICE] + tail


@inner
def bound_children(problem: Problem, terms: Records, closing: float, node: Any) -> int:
    """Bound each job that may follow a node. Returns the set of their rows in `terms`.

    `closing` is the price of entering the end.
    """
    done, n = node["done"], len(terms)
    spans = weights = smith = end = 0.0
    for row in range(n):
        term = terms[row]
        if not done >> term["job"] & 1:
            spans += term["span"]
            weights += term["weight"]
            smith += term["weight"] * spans - term["credit"]
            end = max(end, term["end"])
    rows, ahead, behind = 0, 0.0, weights
    for row in range(n):
        term = terms[row]
        job, weight = term["job"], term["weight"]
        if done >> job & 1:
            continue
        ahead += term["span"]
        behind -= weight
        if term["earlier"] & ~done:
            continue
        time, cost = finish(problem, node["last"], node["time"], job)
        left = time + term["leave"]
        cost += node["cost"] + (weights - weight) * left
        cost += smith - (weight * ahead - term["credit"]) - term["span"] * behind
        for other in range(n if problem.late_weight else 0):
            late = time - terms[other]["deadline"]
            if late > 0 and not (done | 1 << job) >> terms[other]["job"] & 1:
                cost += problem.late_weight * late
        busy = left + spans - term["span"] + closing
        term["bound"] = cost + problem.makespan_weight * max(busy, end)
        term["rank"] = cost + problem.makespan_weight * busy
        rows |= 1 << row
    return rows
