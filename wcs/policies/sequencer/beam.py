"""One pass of the search: layer by layer, the nodes of least bound, as many as the width allows."""

import numpy as np

from wcs.policies.sequencer.bound import bound_children
from wcs.policies.sequencer.problem import (
    DUE,
    READY,
    ROUNDING,
    SERVICE,
    WEIGHT,
    Floats,
    Ints,
    Records,
    inner,
)

NODE = np.dtype([("done", "i8"), ("last", "i8"), ("parent", "i8"), ("time", "f8"), ("cost", "f8")])


@inner
def _sink(heap: Ints, size: int, place: int, entry: int) -> None:
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += heap[child + 1] < heap[child] and child + 1 < size
        if entry <= heap[child]:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = entry


@inner
def search_beam(
    setup: Floats,
    jobs: Floats,
    terms: Records,
    closing: float,
    makespan_weight: float,
    late_weight: float,
    width: int,
    nodes: Records,
    children: Records,
    heap: Ints,
    table: Ints,
    best: float,
    order: Ints,
) -> float:
    n = len(jobs)
    root = nodes[0]
    root["done"], root["last"], root["time"], root["cost"] = 0, n, 0.0, 0.0
    first, end = 0, 1
    limit = best - ROUNDING * abs(best)
    scale = 2.0**30 / (abs(best) + 1.0)
    for _ in range(n):
        size = 0
        for index in range(first, end):
            count = bound_children(
                setup, jobs, terms, closing, makespan_weight, late_weight, nodes[index], children
            )
            for k in range(count):
                child = children[k]
                if child["bound"] < limit:
                    heap[size] = (
                        int(max(child["rank"], 0.0) * scale) << 32 | index << 6 | child["job"]
                    )
                    size += 1
        for place in range(size // 2 - 1, -1, -1):
            _sink(heap, size, place, heap[place])
        slots = 2 * min(size, width) + 1
        for slot in range(slots):
            table[slot] = 0
        first = end
        while size and end - first < width:
            parent, job = heap[0] >> 6 & (2**26 - 1), heap[0] & 63
            size -= 1
            _sink(heap, size, place * 0, heap[size])
            old, new = nodes[parent], nodes[end]
            time = max(old["time"] + setup[old["last"], job], jobs[job, READY]) + jobs[job, SERVICE]
            cost = (
                old["cost"]
                + jobs[job, WEIGHT] * time
                + late_weight * max(0.0, time - jobs[job, DUE])
            )
            done = old["done"] | 1 << job
            new["done"], new["last"], new["parent"], new["time"], new["cost"] = (
                done,
                job,
                parent,
                time,
                cost,
            )
            slot = ((done * 61 + job) * 0x2545F4914F6CDD1D >> 32 & 0x7FFFFFFF) * slots >> 31
            while table[slot]:
                rival = nodes[table[slot]]
                if (
                    rival["done"] == done
                    and rival["last"] == job
                    and rival["time"] <= time
                    and rival["cost"] <= cost
                ):
                    break
                slot = slot + 1 if slot + 1 < slots else 0
            else:
                table[slot] = end
                end += 1
    for index in range(first, end):
        node = nodes[index]
        cost = node["cost"] + makespan_weight * (node["time"] + setup[node["last"], n])
        if cost < best:
            best = cost
            for place in range(n - 1, -1, -1):
                order[place] = node["last"]
                node = nodes[node["parent"]]
    return best
