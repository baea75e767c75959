"""The sequencer against brute force."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pytest

from wcs.policies.sequencer.problem import Floats, Ints
from wcs.policies.sequencer.search import DUE, LIVE_BUDGET, READY, SERVICE, WEIGHT, sequence


class Problem(NamedTuple):
    setup: Floats
    jobs: Floats
    after: Ints
    makespan_weight: float
    late_weight: float


def random_problem(seed: int, n: int) -> Problem:
    """Each feature is on in about half of the seeds. Whole numbers make ties."""
    rng = np.random.default_rng([seed, n])
    on = rng.random(7) < 0.5
    setup = rng.integers(0, 4, (n + 1, n + 1)) * 10.0 if on[0] else rng.random((n + 1, n + 1)) * 30
    jobs = np.zeros((n, 4))
    jobs[:, SERVICE] = rng.integers(0, 20, n) * on[1]
    jobs[:, READY] = rng.integers(-10 * n, 20 * n + 1, n) * on[2]
    jobs[:, DUE] = np.where(on[3] & (rng.random(n) < 0.7), rng.uniform(-20, 25 * n, n), np.inf)
    jobs[:, WEIGHT] = rng.choice([0, 0.1, 0.3, 1, 5], n) * on[4]
    after = np.zeros(n, np.int64)
    for first, second in itertools.combinations(rng.permutation(n).tolist(), 2):
        if on[5] and rng.random() < 1.5 / n:
            after[second] |= 1 << first
    return Problem(setup, jobs, after, rng.choice([0.0, 1.0, 1.0, 4.0]), 3.0 * on[3])


def cost(problem: Problem, order: Sequence[int]) -> float:
    last, time, total = -1, 0.0, 0.0
    for index in order:
        job = problem.jobs[index]
        time = max(time + problem.setup[last, index], job[READY]) + job[SERVICE]
        total += job[WEIGHT] * time + problem.late_weight * max(0, time - job[DUE])
        last = index
    return total + problem.makespan_weight * (time + problem.setup[last, -1])


def is_legal(after: Ints, order: Sequence[int]) -> bool:
    done = 0
    for job in map(int, order):
        if after[job] & ~done:
            return False
        done |= 1 << job
    return len(order) == len(after) and done == (1 << len(after)) - 1


def legal_orders(after: Ints) -> Iterator[tuple[int, ...]]:
    return (order for order in itertools.permutations(range(len(after))) if is_legal(after, order))


@pytest.mark.parametrize("n", range(8))
def test_small_problems_are_solved_exactly(n: int) -> None:
    for seed in range(150 if n < 7 else 20):
        problem = random_problem(seed, n)
        order = sequence(*problem, LIVE_BUDGET)
        assert is_legal(problem.after, order)
        least = min(cost(problem, other) for other in legal_orders(problem.after))
        assert cost(problem, order) == pytest.approx(least), seed


@pytest.mark.parametrize("budget", [0, 100, LIVE_BUDGET])
@pytest.mark.parametrize("n", [9, 30, 62])
def test_any_budget_gives_a_legal_order_and_always_the_same(n: int, budget: int) -> None:
    for seed in range(20):
        problem = random_problem(seed, n)
        order = sequence(*problem, budget)
        assert is_legal(problem.after, order)
        assert list(sequence(*problem, budget)) == list(order)
