import math
import re
from collections import defaultdict
from itertools import product
from random import Random
from statistics import fmean

import pytest

from benchmarks.swarm import PAPER
from wcs.planning.cross_aisle.brief import Brief
from wcs.planning.cross_aisle.exact import cheapest, cost_curve
from wcs.planning.cross_aisle.model import Design, Model
from wcs.planning.cross_aisle.obstacle import obstacle
from wcs.planning.cross_aisle.swarm import fly, seeded_start


def planned(**changes):
    brief = Brief.model_validate({k: v | changes.get(k, {}) for k, v in PAPER.items()})
    return Model(brief.equipment, brief.space), brief


@pytest.mark.parametrize(
    ("design", "cost"),
    [((5, 2, 50, 2), 325), ((11, 2, 23, 5), 685.48), ((17, 4, 23, 8), 1640.12)],
)
def test_costs_are_the_ones_that_the_paper_prints(design, cost):
    assert Design(*design).cost(planned()[1].price) == cost


@pytest.mark.parametrize(
    ("slots", "rate", "design", "cost"),
    [
        (1000, 1500, (6, 2, 42, 5), 460.32),
        (3000, 2500, (9, 3, 56, 7), 870.96),
        (10000, 3500, (16, 3, 105, 10), 1663.2),
    ],
)
def test_the_papers_cases_have_these_optima(slots, rate, design, cost):
    model, brief = planned(need={"slots": slots, "rate": rate})
    best = cheapest(model, brief)
    assert (best, best.cost(brief.price)) == (design, cost)


def test_the_search_skips_nothing_that_is_cheaper():
    random, fitted = Random(1), 0
    for _ in range(30):
        need = {"slots": random.randint(1, 300), "rate": random.uniform(50, 1500)}
        need["max_utilization"] = random.choice([1, 0.7])
        need["max_cycle_s"] = random.choice([None, 45, 70])
        price = {key: random.choice([0, 0.1, 9, 40]) for key in PAPER["price"]}
        space = {"tiers": 6, "aisles": 3, "columns": 14, "lifts": 5}
        model, brief = planned(need=need, price=price, space=space)
        every = (Design(*d) for d in product(*(range(1, n + 1) for n in space.values())))
        costs = [d.cost(brief.price) for d in every if model.meets(d, brief.need)]
        best = cheapest(model, brief)
        assert (best and best.cost(brief.price)) == min(costs, default=None)
        fitted += bool(costs)
    assert 10 < fitted < 30


def test_a_station_that_is_never_idle_keeps_up_but_meets_no_cycle_time():
    model, brief = planned(need={"rate": 1800})
    best = cheapest(model, brief)
    assert (best.lifts, model.cycle_s(best, 1800)) == (5, math.inf)
    assert cheapest(*planned(need={"rate": 1800, "max_cycle_s": 1e6})).lifts == 6


def test_more_throughput_never_costs_less():
    model, brief = planned()
    curve = cost_curve(model, brief)
    costs = [design.cost(brief.price) for design in curve.values()]
    assert costs == sorted(costs)
    assert curve[1500] == cheapest(model, brief)


def queued_cycle_s(design, equipment, rate, totes=20_000):
    """Poisson requests through first-come queues, tote by tote."""
    random, e, now_s, routes = Random(0), equipment, 0, []

    def trip_s(drive, distance):
        return 2 * (drive.travel_s(distance) + drive.handling)

    for _ in range(totes):
        now_s += random.expovariate(rate / 3600)
        tier, aisle, column, lift = (random.randint(1, n) for n in design)
        legs = [
            ((tier, aisle), trip_s(e.shuttle, column * e.column_width)),
            (tier, trip_s(e.cross_shuttle, aisle * e.aisle_pitch)),
            (lift, trip_s(e.lift, (tier - 1) * e.tier_height)),
            (lift, 3600 / e.station_rate),
        ]
        routes.append([now_s, now_s, legs])
    for leg in range(4):
        free_s = defaultdict(float)
        for route in sorted(routes, key=lambda route: route[0]):
            device, work_s = route[2][leg]
            route[0] = free_s[device] = max(route[0], free_s[device]) + work_s
    return fmean(end - start for end, start, _ in routes) + e.conveyor.length / e.conveyor.speed


@pytest.mark.parametrize("rate", [500, 1000, 1500])
def test_the_cycle_time_is_near_that_of_simulated_queues(rate):
    (model, brief), design = planned(), Design(6, 2, 42, 5)
    simulated_s = queued_cycle_s(design, brief.equipment, rate)
    assert model.cycle_s(design, rate) == pytest.approx(simulated_s, rel=0.12)


@pytest.mark.parametrize(
    ("key", "need", "space"),
    [
        ("slots", {"slots": 70_000, "rate": 100}, {}),
        ("rate", {}, {"tiers": 3}),
        ("rate", {}, {"lifts": 4}),
        ("max_utilization", {"max_utilization": 0.5}, {"lifts": 6}),
        ("max_cycle_s", {"max_cycle_s": 60}, {"tiers": 7}),
    ],
)
def test_when_nothing_fits_the_limit_is_named_and_every_cure_works(key, need, space):
    model, brief = planned(need=need, space=space)
    assert cheapest(model, brief) is None
    said = re.sub(r"(?<=\d),(?=\d)", "", obstacle(brief))
    assert said.startswith(f"need.{key}: ")
    eased = float(re.search(r"it to (\d+(\.\d+)?)", said)[1])
    assert cheapest(*planned(need=need | {key: eased}, space=space))
    cures = re.findall(r"space\.(\w+) to (\d+)", said)
    assert cures
    for limit, least in cures:
        assert cheapest(*planned(need=need, space=space | {limit: int(least)}))
        assert not cheapest(*planned(need=need, space=space | {limit: int(least) - 1}))


def test_the_swarm_improves_on_its_start_and_repeats_with_its_seed():
    model, brief = planned()
    flight = fly(model, brief, seed=3)
    assert flight == fly(model, brief, seed=3)
    assert flight.start == (11, 1, 46, 5)
    assert flight.best == (6, 2, 42, 5)
    assert flight.costs == sorted(flight.costs, reverse=True)


def test_the_start_grows_aisles_once_the_roof_is_reached():
    model, brief = planned(space={"tiers": 6})
    assert seeded_start(model, brief) == (6, 2, 42, 5)


def test_the_swarm_returns_no_design_that_fails_the_need():
    assert fly(*planned(space={"tiers": 2}), seed=0).best is None
