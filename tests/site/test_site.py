import pytest
from pydantic import ValidationError

from wcs.site.site import Site

DRIVE = {"speed": 2, "acceleration": 1, "handling": 3}
AISLE = {"id": "A1", "tiers": 2, "columns": 5, "tier_height": 0.5, "column_width": 0.5}
AISLE |= {"shuttles": 2, "shuttle": DRIVE, "tote_lift": DRIVE}
LOOP = {"length": 20, "speed": 1, "aisles": {"A1": 5}}
HUGE = AISLE | {"tiers": 100, "shuttles": 100, "columns": 2000, "depth": 2}


def site(aisle=(), **tables):
    return Site.model_validate({"name": "n", "shuttle_aisles": [AISLE | dict(aisle)]} | tables)


@pytest.mark.parametrize(
    ("aisle", "message"),
    [
        ({"colums": 3}, "the nearest known one is 'columns'"),
        ({"shuttles": 3}, "one shuttle at most"),
        ({"shuttles": 1}, "add a shuttle_lift"),
        ({"tier_heights": [1, 1]}, "either tier_height"),
        ({"tier_height": None, "tier_heights": [1]}, "1 values for 2 tiers"),
        ({"column_width": float("inf")}, "column_width"),
        ({"id": "A.1"}, "should match pattern"),
        ({"id": "conveyor"}, "is reserved"),
    ],
)
def test_an_aisle_that_cannot_be_built_is_refused(aisle, message):
    with pytest.raises(ValidationError, match=message):
        site(aisle)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"shuttle_aisles": []}, "there is no aisle"),
        ({"shuttle_aisles": [AISLE, AISLE]}, "used 2 times"),
        ({"shuttle_aisles": [HUGE | {"id": f"A{n}"} for n in range(26)]}, "limit of 20,000,000"),
        ({"stations": [{"id": "S1", "position": 1}]}, r"need a \[conveyor\]"),
        ({"conveyor": LOOP | {"aisles": {"A2": 1}}}, "'A2', which is not a shuttle aisle"),
        ({"conveyor": LOOP | {"exit": 21}}, "the exit lies at 21 m"),
    ],
)
def test_tables_that_do_not_fit_together_are_refused(tables, message):
    with pytest.raises(ValidationError, match=message):
        site(**tables)


def test_choosing_a_strategy_drops_the_sites_own_mix():
    chosen = site(policies={"storage": "published"}).with_strategy("baseline")
    assert (chosen.strategy, chosen.policies.storage) == ("baseline", None)
