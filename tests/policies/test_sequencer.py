"""The sequencer against brute force."""

import itertools
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from numba import njit

from benchmarks import sequencing, tier_schedules
from wcs.policies.sequencer.assignment import PRICE, possible_arcs, set_prices
from wcs.policies.sequencer.beam import NODE
from wcs.policies.sequencer.bound import TERM, bound_children, set_terms
from wcs.policies.sequencer.problem import Floats, Ints, Problem, close_precedences, finish
from wcs.policies.sequencer.search import DUE, LIVE_BUDGET, READY, SERVICE, WEIGHT, sequence


class Posed(NamedTuple):
    setup: Floats
    jobs: Floats
    after: Ints
    makespan_weight: float
    late_weight: float


def random_problem(seed: int, n: int) -> Posed:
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
    return Posed(setup, jobs, after, rng.choice([0.0, 1.0, 1.0, 4.0]), 3.0 * on[3])


def cost(problem: Posed, order: Sequence[int]) -> float:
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


@njit
def bounds_along(problem: Problem, after: Ints, order: Ints) -> Floats:
    """The bound that the search gives each beginning of an order."""
    n = len(after)
    earlier, arcs, bounds = np.empty(n, np.int64), np.empty((n + 1, n + 1)), np.empty(n)
    prices, terms, node = np.empty(n + 1, PRICE), np.empty(n, TERM), np.empty(1, NODE)[0]
    close_precedences(after, earlier, np.empty(n, np.int64))
    possible_arcs(problem.setup, earlier, arcs)
    set_prices(arcs, prices)
    set_terms(problem, earlier, prices, terms)
    node["done"], node["last"], node["time"], node["cost"] = 0, n, 0.0, 0.0
    for place, job in enumerate(order):
        bound_children(problem, terms, prices[n]["enter"], node)
        for term in terms:
            if term["job"] == job:
                bounds[place] = term["bound"]
        node["time"], added = finish(problem, node["last"], node["time"], job)
        node["done"], node["last"], node["cost"] = (
            node["done"] | 1 << job,
            job,
            node["cost"] + added,
        )
    return bounds


def test_the_bound_never_exceeds_the_cost_of_any_way_to_go_on() -> None:
    for seed in range(300):
        posed = random_problem(seed, 2 + seed % 4)
        problem = Problem(posed.setup, posed.jobs, posed.makespan_weight, posed.late_weight)
        for order in legal_orders(posed.after):
            bounds = bounds_along(problem, posed.after, np.array(order))
            assert bounds.max() <= cost(posed, order) + 1e-6, seed


def test_the_bound_is_exact_when_set_ups_do_not_depend_on_the_order() -> None:
    jobs = np.array([[9.0, 0, np.inf, 1], [2.0, 0, np.inf, 1], [4.0, 0, -5, 1]])
    posed, best = Posed(np.full((4, 4), 3.0), jobs, np.zeros(3, np.int64), 1.0, 2.0), [2, 1, 0]
    bounds = bounds_along(Problem(posed.setup, jobs, 1.0, 2.0), posed.after, np.array(best))
    assert list(bounds) == pytest.approx([cost(posed, best)] * 3)


def test_the_live_budget_comes_close_to_a_far_larger_one() -> None:
    problems = [random_problem(seed, 14) for seed in range(60)]
    live = np.array([cost(each, sequence(*each, LIVE_BUDGET)) for each in problems])
    best = np.array([cost(each, sequence(*each, 50 * LIVE_BUDGET)) for each in problems])
    assert np.mean((live + 1) / (best + 1)) < 1.01


@pytest.mark.parametrize("after", [[0b10, 0b01], [0b01, 0], [0b100, 0]])
def test_precedences_that_no_order_meets_are_refused(after: list[int]) -> None:
    with pytest.raises(ValueError, match="precedences"):
        sequence(*random_problem(0, 2)._replace(after=np.array(after)), LIVE_BUDGET)


def test_more_jobs_than_a_set_holds_are_refused() -> None:
    with pytest.raises(ValueError, match="too many"):
        sequence(np.ones((64, 64)), np.ones((63, 4)), np.zeros(63, np.int64), 1.0, 0.0, LIVE_BUDGET)


@pytest.mark.parametrize("time", [np.inf, np.nan])
def test_a_job_that_cannot_be_reached_is_refused(time: float) -> None:
    problem = random_problem(0, 4)
    problem.setup[:, 2] = time
    with pytest.raises(ValueError, match="finite"):
        sequence(*problem, LIVE_BUDGET)


def test_tier_schedules_are_all_but_optimal(real_data: Path) -> None:
    lines = (real_data.parent / "cases" / "tier-schedules.jsonl").read_text().splitlines()
    found, optima = [], []
    for case in map(json.loads, lines):
        problem = tier_schedules.problem_of(case)
        order = tier_schedules.searched(problem)
        assert is_legal(problem.after, order)
        found.append(tier_schedules.makespan_s(problem, order))
        optima.append(case["optimum"])
    excess = np.subtract(found, optima)
    assert excess.min() > -1e-3
    assert np.mean(excess / optima) <= 1e-4
    assert np.mean(excess < 1e-3) >= 0.95


def test_a_stacker_crane_s_48_jobs_come_within_a_percent_of_optimal(real_data: Path) -> None:
    matrix = sequencing.read_matrix(real_data / "tsplib" / "rbg048a.sop")
    order = sequencing.searched(matrix)
    assert sorted(order) == list(range(50))
    assert all(matrix[pair] != sequencing.BEFORE for pair in itertools.combinations(order, 2))
    assert 351 <= sequencing.length(matrix, order) <= 351 * 1.01
