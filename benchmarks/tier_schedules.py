"""Order the jobs of one shuttle on one tier, with the search and the budget that run live.

Prints one JSON line for each case, and a summary on standard error.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wcs.policies.sequencer.problem import Floats, Ints
from wcs.policies.sequencer.search import DUE, LIVE_BUDGET, READY, SERVICE, sequence
from wcs.site.motion import RackDrive

SHUTTLE = RackDrive(speed=4.0, acceleration=1.5, handling=4.0, deep_handling=6.0)
COLUMN_WIDTH = 0.55
BUFFER = {"column": 0, "depth": 1}
OPTIMAL_WITHIN_S = 1e-3  # the file's optima are rounded

Case = dict[str, Any]


class Move(NamedTuple):
    name: str
    source: dict[str, int]
    target: dict[str, int]
    ready_s: float = 0.0
    after: int = 0


class Problem(NamedTuple):
    names: list[str]
    setup: Floats
    jobs: Floats
    after: Ints


def moves_of(case: Case) -> list[Move]:
    moves = [
        Move(f"s{index}", BUFFER, store, store["ready"], 1 << index >> 1)
        for index, store in enumerate(case["stores"])
    ]
    for index, slot in enumerate(case["retrievals"]):
        after = 0
        if hole := slot.get("blocker_to"):
            after = 1 << len(moves)
            moves.append(Move(f"b{index}", {"column": slot["column"], "depth": 1}, hole))
        moves.append(Move(f"r{index}", slot, BUFFER, after=after))
    return moves


def travel_s(columns: Ints) -> Floats:
    """The motion model's travel time, for a whole array at once."""
    distance, speed, acceleration = abs(columns) * COLUMN_WIDTH, SHUTTLE.speed, SHUTTLE.acceleration
    short = distance < speed * speed / acceleration
    return np.where(
        short, 2 * np.sqrt(distance / acceleration), distance / speed + speed / acceleration
    )


def problem_of(case: Case) -> Problem:
    moves = moves_of(case)
    n = len(moves)
    starts = np.array([move.source["column"] for move in moves] + [0])
    ends = np.array([move.target["column"] for move in moves] + [case["start"]])
    setup = travel_s(ends[:, None] - starts)
    jobs = np.zeros((n, 4))
    jobs[:, SERVICE] = setup.diagonal()[:n] + [
        SHUTTLE.handling_s(move.source["depth"]) + SHUTTLE.handling_s(move.target["depth"])
        for move in moves
    ]
    jobs[:, READY] = [move.ready_s for move in moves]
    jobs[:, DUE] = np.inf
    setup[:, n] = 0.0  # the shuttle may end anywhere
    after = np.array([move.after for move in moves], np.int64)
    return Problem([move.name for move in moves], setup, jobs, after)


def searched(problem: Problem) -> list[int]:
    order: list[int] = sequence(
        problem.setup, problem.jobs, problem.after, 1.0, 0.0, LIVE_BUDGET
    ).tolist()
    return order


def closest_first(problem: Problem) -> list[int]:
    """Always the job that can begin soonest."""
    setup, jobs, after = problem.setup.tolist(), problem.jobs.tolist(), problem.after.tolist()
    order, done, last, now_s = [], 0, -1, 0.0
    for _ in jobs:
        now_s, last = min(
            (max(now_s + setup[last][index], job[READY]), index)
            for index, job in enumerate(jobs)
            if not (done >> index & 1 or after[index] & ~done)
        )
        now_s += jobs[last][SERVICE]
        done |= 1 << last
        order.append(last)
    return order


def makespan_s(problem: Problem, order: Sequence[int]) -> float:
    last, now_s = -1, 0.0
    for job in order:
        now_s = max(now_s + problem.setup[last, job], problem.jobs[job, READY])
        now_s += problem.jobs[job, SERVICE]
        last = job
    return now_s


class Result(NamedTuple):
    order: list[str]
    ms: float
    makespan_s: float


def solve(case: Case, method: Callable[[Problem], list[int]]) -> Result:
    began = time.perf_counter()
    problem = problem_of(case)
    order = method(problem)
    ms = (time.perf_counter() - began) * 1000
    return Result([problem.names[job] for job in order], ms, makespan_s(problem, order))


def summary(cases: Sequence[Case], results: Sequence[Result]) -> str:
    median, p99 = np.percentile([result.ms for result in results], [50, 99])
    found = np.array([result.makespan_s for result in results])
    text = f"median {median:.2f} ms, p99 {p99:.2f} ms, mean makespan {found.mean():.2f} s"
    if all(case.get("optimum") for case in cases):
        optima = np.array([case["optimum"] for case in cases])
        optimal = np.mean(found - optima < OPTIMAL_WITHIN_S)
        text += f", mean gap {np.mean(found / optima - 1):.4%}, {optimal:.1%} optimal"
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="a JSON Lines file of cases")
    lines = parser.parse_args().cases.read_text().splitlines()
    cases = [json.loads(line) for line in lines if line.strip()]
    if not cases:
        parser.error("the file has no cases")
    solve(cases[0], searched)  # compiles the search, or loads it
    results = [solve(case, searched) for case in cases]
    baseline = [solve(case, closest_first) for case in cases]
    for result in results:
        print(json.dumps({"order": result.order, "ms": round(result.ms, 3)}))
    print(f"sequencer:     {summary(cases, results)}", file=sys.stderr)
    print(f"closest first: {summary(cases, baseline)}", file=sys.stderr)


if __name__ == "__main__":
    main()
