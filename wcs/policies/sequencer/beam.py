"""One pass of the search: layer by layer, the nodes of least bound, as many as the width allows."""

import numpy as np

from wcs.policies.kernels import inner
from wcs.policies.sequencer.bound import bound_children
from wcs.policies.sequencer.problem import (
    DUE,
    READY,
    ROUNDING,
    WEIGHT,
    Ints,
    Problem,
    Records,
    finish,
    int64,
)

NODE = np.dtype(
    [
        ("done", "i8"),
        ("last", "i8"),
        ("parent", "i8"),
        ("time", "f8"),
        ("cost", "f8"),
        ("rate", "f8"),  # what a second's delay of all that remains costs, lateness aside
    ]
)
MAX_NODES = 1 << 26  # a heap entry is one integer: 30 bits of rank, 26 of parent, 6 of job


@inner
def search_beam(
    problem: Problem,
    terms: Records,
    closing: float,
    width: int,
    best: float,
    nodes: Records,
    heap: Ints,
    table: Ints,
    order: Ints,
) -> bool:
    """Write the cheapest order found below `best`, if any. True if no node was cut for width."""
    n, root = len(order), nodes[0]
    root["done"], root["last"], root["time"], root["cost"] = 0, n, 0.0, 0.0
    root["rate"], all_ready, late_rate = problem.makespan_weight, 0.0, 0.0
    for job in range(n):
        root["rate"] += problem.jobs[job, WEIGHT]
        all_ready = max(all_ready, problem.jobs[job, READY])
        late_rate += problem.late_weight * (problem.jobs[job, DUE] < np.inf)
    first, end, complete = int64(0), int64(1), True
    limit, scale = best * (1 - ROUNDING), 2.0**30 / max(best, 1e-100)
    for _ in range(n):
        size = int64(0)
        for parent in range(first, end):
            rows = bound_children(problem, terms, closing, nodes[parent])
            for row in range(n):
                term = terms[row]
                if rows >> row & 1 and term["bound"] < limit:
                    rank = int64(max(term["rank"], 0.0) * scale)
                    _push(heap, size, rank << 32 | parent << 6 | term["job"])
                    size += 1
        slots = 2 * (size if size < width else width) + 1
        for slot in range(slots):
            table[slot] = 0
        first = end
        while size and end - first < width:
            size -= 1
            entry = _pop(heap, size)
            end += _admit(problem, entry, all_ready, late_rate, nodes, end, table, slots)
        complete &= size == 0
    for index in range(first, end):
        node = nodes[index]
        cost = node["cost"] + problem.makespan_weight * (
            node["time"] + problem.setup[node["last"], n]
        )
        if cost < best:
            best = cost
            for place in range(n):
                order[n - 1 - place] = node["last"]
                node = nodes[node["parent"]]
    return complete


@inner
def _admit(
    problem: Problem,
    entry: int,
    all_ready: float,
    late_rate: float,
    nodes: Records,
    index: int,
    table: Ints,
    slots: int,
) -> bool:
    """Make a heap entry a node, unless one with the same jobs done and last job is no worse."""
    parent, job = (entry >> 6) % MAX_NODES, entry & 63
    old, new = nodes[parent], nodes[index]
    time, cost = finish(problem, old["last"], old["time"], job)
    done, cost = old["done"] | 1 << job, old["cost"] + cost
    rate = old["rate"] - problem.jobs[job, WEIGHT]
    slot = ((done * 61 + job) * 0x2545F4914F6CDD1D >> 32 & 0x7FFFFFFF) * slots >> 31
    while table[slot]:
        rival = nodes[table[slot]]
        if rival["done"] == done and rival["last"] == job:
            # A lag may make jobs late; a lead may be lost in waiting for one to be ready.
            lag = rival["time"] - time
            slope = rate + late_rate if lag > 0 else rate * (rival["time"] >= all_ready)
            if rival["cost"] + slope * lag <= cost * (1 + ROUNDING):
                return False
        slot = slot + 1 if slot + 1 < slots else 0
    table[slot] = index
    new["done"], new["last"], new["parent"] = done, job, parent
    new["time"], new["cost"], new["rate"] = time, cost, rate
    return True


@inner
def _push(heap: Ints, place: int, entry: int) -> None:
    while place and entry < heap[(place - 1) >> 1]:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = entry


@inner
def _pop(heap: Ints, last: int) -> int:
    least: int = heap[0]
    place, child = 0, 1
    while child < last:
        child += heap[child + 1] < heap[child]
        if heap[last] <= heap[child]:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = heap[last]
    return least
