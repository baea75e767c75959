"""A lower bound on the cost of every order that begins as a node does."""

import numpy as np

from wcs.policies.sequencer.problem import DUE, READY, SERVICE, WEIGHT, Floats, Ints, Records, inner

# What the bound knows of each job. The rows are in the order of Smith's rule.
TERM = np.dtype(
    [
        ("job", "i8"),
        ("earlier", "i8"),
        ("weight", "f8"),
        ("leave", "f8"),
        ("span", "f8"),  # service and both prices: the job's share of the makespan
        ("ratio", "f8"),
        ("end", "f8"),  # the least makespan that its ready time allows
        ("quickest", "f8"),  # the least time from any other job's end to its own
    ]
)
# A job that may come next, with the bound if it does.
CHILD = np.dtype([("job", "i8"), ("bound", "f8"), ("rank", "f8")])


@inner
def set_terms(jobs: Floats, earlier: Ints, prices: Records, terms: Records) -> None:
    n = len(jobs)
    for job in range(n):
        price = prices[job]
        span = jobs[job, SERVICE] + price["enter"] + price["leave"]
        ratio = span / max(jobs[job, WEIGHT], 1e-100)
        place = job
        while place and terms[place - 1]["ratio"] > ratio:
            terms[place] = terms[place - 1]
            place -= 1
        by_least = prices[n]["least"]
        term = terms[place]
        for other in range(n):
            if earlier[other] >> job & 1:
                by_least += prices[other]["least"] + jobs[other, SERVICE]
        term["job"], term["earlier"], term["weight"] = job, earlier[job], jobs[job, WEIGHT]
        term["leave"], term["span"], term["ratio"] = price["leave"], span, ratio
        term["end"] = jobs[job, READY] + jobs[job, SERVICE] + by_least
        term["quickest"] = price["least"] + jobs[job, SERVICE]


@inner
def bound_children(
    setup: Floats,
    jobs: Floats,
    terms: Records,
    closing: float,
    makespan_weight: float,
    late_weight: float,
    node: Records,
    children: Records,
) -> int:
    """List the jobs that may follow a node, each with its bound, and count them."""
    done, n = node["done"], len(terms)
    spans = weights = smith = end = 0.0
    for place in range(n):
        term = terms[place]
        if not done >> term["job"] & 1:
            spans += term["span"]
            weights += term["weight"]
            smith += term["weight"] * (spans - term["leave"])
            end = max(end, term["end"])
    count, ahead, behind = 0, 0.0, weights
    for place in range(n):
        term = terms[place]
        job, weight = term["job"], term["weight"]
        if done >> job & 1:
            continue
        ahead += term["span"]
        behind -= weight
        if term["earlier"] & ~done:
            continue
        time = max(node["time"] + setup[node["last"], job], jobs[job, READY]) + jobs[job, SERVICE]
        left = time + term["leave"]
        busy = left + spans - term["span"] + closing
        rest = smith - weight * (ahead - term["leave"]) - term["span"] * behind
        bound = node["cost"] + weight * time + (weights - weight) * left + rest
        if late_weight:
            late = max(0.0, time - jobs[job, DUE])
            for index in range(n):
                other = terms[index]["job"]
                if other != job and not done >> other & 1:
                    late += max(0.0, time + terms[index]["quickest"] - jobs[other, DUE])
            bound += late_weight * late
        child = children[count]
        child["job"] = job
        child["bound"] = bound + makespan_weight * max(busy, end)
        child["rank"] = bound + makespan_weight * busy
        count += 1
    return count
