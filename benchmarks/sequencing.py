"""Solve a sequential ordering problem in TSPLIB's format with the sequencer.

Prints one JSON line, and a summary on standard error.
"""

import argparse
import json
import sys
import time
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from wcs.policies.sequencer.problem import Floats
from wcs.policies.sequencer.search import DUE, MAX_JOBS, sequence

BUDGET = 1_000_000
RUNS = 5
BEFORE = -1  # at (i, j): j comes before i
PUBLISHED_OPTIMA = {"rbg048a": 351}  # for the summary only


def read_matrix(path: Path) -> Floats:
    section = path.read_text().partition("EDGE_WEIGHT_SECTION")[2].partition("EOF")[0]
    size, *entries = map(int, section.split())
    return np.array(entries, np.float64).reshape(size, size)


def searched(matrix: Floats, budget: int = BUDGET) -> list[int]:
    """The first node is where the carrier starts and the last where it ends; the rest are jobs."""
    n = len(matrix) - 2
    setup = matrix[np.ix_([*range(1, n + 1), 0], range(1, n + 2))]
    after = (setup[:n, :n] == BEFORE) @ (1 << np.arange(n, dtype=np.int64))
    jobs = np.zeros((n, 4))
    jobs[:, DUE] = np.inf
    order = sequence(np.ascontiguousarray(setup), jobs, after, 1.0, 0.0, budget)
    return [0, *(order + 1).tolist(), n + 1]


def closest_first(matrix: Floats) -> list[int]:
    order, left = [0], list(range(1, len(matrix)))
    while left:
        free = [node for node in left if BEFORE not in matrix[node, left]]
        order.append(min(free, key=lambda node: matrix[order[-1], node]))
        left.remove(order[-1])
    return order


def length(matrix: Floats, order: Sequence[int]) -> float:
    return float(sum(matrix[arc] for arc in pairwise(order)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a .sop file")
    parser.add_argument("--budget", type=int, default=BUDGET)
    arguments = parser.parse_args()
    matrix = read_matrix(arguments.file)
    if len(matrix) - 2 > MAX_JOBS:
        parser.error(f"the sequencer takes at most {MAX_JOBS} jobs")
    searched(matrix, 0)  # compiles the search, or loads it
    times_ms = []
    for _ in range(RUNS):
        began = time.perf_counter()
        order = searched(matrix, arguments.budget)
        times_ms.append((time.perf_counter() - began) * 1000)
    median, p99 = np.percentile(times_ms, [50, 99])
    print(json.dumps({"order": order, "ms": round(median, 3)}))
    optimum = PUBLISHED_OPTIMA.get(arguments.file.stem)
    for name, found in ("sequencer", order), ("closest first", closest_first(matrix)):
        total = length(matrix, found)
        gap = f", {total / optimum - 1:.2%} above the optimum of {optimum}" if optimum else ""
        print(f"{name}: {total:g}{gap}", file=sys.stderr)
    print(f"sequencer, {RUNS} runs: median {median:.1f} ms, p99 {p99:.1f} ms", file=sys.stderr)


if __name__ == "__main__":
    main()
