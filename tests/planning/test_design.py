import asyncio
import re
import tomllib
from pathlib import Path

import pytest

from wcs.planning.design.brief import Brief
from wcs.planning.design.designs import Design, racks
from wcs.planning.design.study import WORTH_A_STEP, study
from wcs.planning.design.trials import Outcome
from wcs.planning.design.verify import HEADROOM_STEP, verify
from wcs.planning.unfit import Unfit

EXAMPLE = Path(__file__).parents[2] / "config" / "plans" / "design.toml"
SEEDS = (0, 1, 2)


def brief(**changes):
    tables = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
    return Brief.model_validate({key: t | changes.get(key, {}) for key, t in tables.items()})


def every_fleet(found):
    return [c.full.with_shuttles(n) for c in found.eligible for n in range(1, c.full.tiers + 1)]


@pytest.fixture(scope="module")
def example():
    return study(brief())


def test_the_dissertations_example_comes_out_as_printed():
    lifts = {
        "tote_lift": {"speed": 4, "acceleration": 6, "handling": 1.75, "capacity": 2},
        "shuttle_lift": {"speed": 3, "acceleration": 3, "handling": 5},
    }
    shuttle = {"speed": 4, "acceleration": 1.5, "handling": 4, "deep_handling": 6}
    limits = {"fill": 0.8, "max_cycle_s": 600, "max_utilization": 0.9}
    section_4_7 = brief(
        need={"slots": 200_000, "rate": 3000, "future_rate": 5000, **limits},
        space={"aisles": 12, "tiers": 25, "columns": 400},
        price={"aisle": 20_000, "tier": 2000, "tier_column": 50, "shuttle": 5000},
        equipment={"tier_height": 0.5, "column_width": 0.55, "shuttle": shuttle, **lifts},
    )
    found = study(section_4_7)
    assert len(found.evaluated) == 78
    assert len(found.eligible) == pytest.approx(33, abs=1)
    assert found.best.today.cost(section_4_7.price) == pytest.approx(3_562_000, rel=0.01)
    (printed,) = (each for each in found.eligible if each.today == (10, 18, 278, 10))
    assert printed.today.cost(section_4_7.price) == 3_562_000
    assert printed.grown.cost(section_4_7.price) == 3_862_000


@pytest.mark.parametrize("depth", [1, 2])
def test_each_rack_holds_the_stock_with_no_column_to_spare(depth):
    given = brief(equipment={"depth": depth})
    designs = list(racks(given))
    assert designs
    for rack in designs:
        shorter = rack._replace(columns=rack.columns - 1)
        assert shorter.slots(given.equipment) < 24_000 <= rack.slots(given.equipment)
        assert rack.columns <= 160


@pytest.mark.parametrize("max_cycle_s", [300, 110])
def test_the_best_design_is_the_cheapest_of_every_fleet_that_holds(max_cycle_s):
    found = study(brief(need={"max_cycle_s": max_cycle_s}))
    price, holds = found.brief.price, found.formula.holds
    for rate, chosen in ((600, found.best.today), (1100, found.best_after_growth.grown)):
        least = min(d.cost(price) for d in every_fleet(found) if holds(d, rate))
        assert chosen.cost(price) == least
    assert found.formula.at(found.best.today, 600).retrieve_cycle_s <= max_cycle_s


def test_no_design_beats_the_frontier(example):
    price, top = example.brief.price, example.formula.throughput_per_hour
    steps = [(design.cost(price), top(design)) for design in example.frontier]
    assert [rate for _, rate in steps] == sorted(rate for _, rate in steps)
    for design in every_fleet(example):
        if top(design) >= 600:
            for_the_money = max(rate for cost, rate in steps if cost <= design.cost(price))
            assert top(design) <= for_the_money * WORTH_A_STEP * 1.001


def test_a_future_rate_below_todays_is_refused():
    with pytest.raises(ValueError, match="future_rate is below rate"):
        brief(need={"future_rate": 500})


def test_without_a_shuttle_lift_every_tier_has_a_shuttle():
    found = study(brief(equipment={"shuttle_lift": None}))
    assert all(each.today == each.full for each in found.eligible)


@pytest.mark.parametrize(
    ("key", "value"), [("slots", 90_000), ("future_rate", 6000), ("max_cycle_s", 38)]
)
def test_when_nothing_fits_each_cure_works(key, value):
    with pytest.raises(Unfit, match=f"^need.{key}: ") as error:
        study(brief(need={key: value}))
    cure = re.search(r"it to ([\d,]+), or raise space.aisles to (\d+)", str(error.value))
    assert study(brief(need={key: int(cure[1].replace(",", ""))})).eligible
    assert study(brief(need={key: value}, space={"aisles": int(cure[2])})).eligible
    with pytest.raises(Unfit):
        study(brief(need={key: value}, space={"aisles": int(cure[2]) - 1}))


def verified(found, capacity, racks=1):
    """In a world where `capacity(design, strategy, seed)` is known. Also gives the runs made."""
    runs = []

    async def simulate(trial, seed):
        runs.append((trial, seed))
        load = trial.rate / capacity(trial.design, trial.strategy, seed)
        return Outcome(None if load < 1.1 else "Overloaded.", 100, 300 * load, {"shuttle": 1.0})

    return asyncio.run(verify(found, simulate, SEEDS, racks)), runs


def by_shuttle(adaptive, baseline):
    each = {"adaptive": adaptive, "baseline": baseline}
    return lambda design, strategy, seed: design.aisles * design.shuttles * each[strategy]


@pytest.mark.parametrize(("each", "fewest"), [(300, 1), (70, 4), (50, 5), (21, 12)])
def test_a_verified_design_keeps_the_reserve_that_the_utilisation_limit_gave(example, each, fewest):
    checked, runs = verified(example, by_shuttle(each, 30))
    assert checked.test_rate == pytest.approx(600 / 0.85)
    assert (checked.adaptive.design.shuttles, checked.baseline.design.shuttles) == (fewest, 8)
    assert 0 <= 3 * fewest * each - checked.adaptive.rate_held < 600 * HEADROOM_STEP
    assert len(runs) == len(set(runs))


def test_one_bad_seed_costs_a_shuttle(example):
    checked, _ = verified(example, lambda d, _, seed: 3 * d.shuttles * (55 if seed == 2 else 60))
    assert checked.adaptive.design.shuttles == 5


def test_growth_is_held_to_the_same_test(example):
    assert verified(example, by_shuttle(50, 30))[0].grown.shuttles == 9
    assert verified(example, by_shuttle(21, 30))[0].grown is None


def test_another_rack_wins_if_it_is_cheaper_with_the_shuttles_that_it_really_needs(example):
    def capacity(design, strategy, seed):
        return design.aisles * design.shuttles * (50 if design.tiers == 14 else 60)

    assert verified(example, capacity)[0].adaptive.design == Design(3, 14, 143, 5)
    checked, _ = verified(example, capacity, racks=20)
    assert checked.adaptive.design == checked.baseline.design == Design(3, 13, 154, 4)


def test_nothing_is_chosen_if_nothing_holds(example):
    checked, _ = verified(example, by_shuttle(1, 1), racks=2)
    assert checked.adaptive is checked.baseline is checked.formula.rate_held is None
    assert (example.best.full, "adaptive", checked.test_rate) in checked.outcomes
    assert len({trial.design[:3] for trial in checked.outcomes}) == 2
