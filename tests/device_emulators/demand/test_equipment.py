from collections import Counter
from itertools import islice

import pytest

from adapters.files.sites import load_site
from device_emulators.demand.made_up import made_up
from device_emulators.demand.stock import fitted_to, stock_for
from device_emulators.simulation import simulate
from tests.sites import with_stations
from wcs.protocol.work import Line, NewOrder, Scheduled
from wcs.site.dispensers import MAX_SKUS
from wcs.site.site import Site

BLOCK = load_site("cross-aisle").cross_aisle_blocks[0].model_dump(exclude_unset=True) | {
    "aisles": 2,
    "tiers": 2,
    "columns": 6,
    "lifts": 2,
    "lift_positions": None,
}
LINE = {
    "id": "L1",
    "skus": [
        {"sku": "GUM", "mode": "high_volume", "channels": 2},
        {"sku": "TEA", "mode": "low_volume", "reserve": 0},
    ],
}
TABLES = {"block": {"cross_aisle_blocks": [BLOCK]}, "line": {"dispenser_lines": [LINE]}}
TABLES["all"] = with_stations().model_dump(exclude_unset=True) | TABLES["block"] | TABLES["line"]
SITES = {name: Site.model_validate({"name": name} | tables) for name, tables in TABLES.items()}


def orders(units):
    lines = tuple(Line(sku=sku, quantity=n) for sku, n in units.items())
    return [Scheduled(0.0, NewOrder(id="o1", lines=lines))]


def picked(site, work):
    moves = []
    simulate(site, stock_for(site, work, 0), work, log=moves.append)
    return sum((Counter({x.sku: x.quantity}) for x in moves if x.order), Counter())


@pytest.mark.parametrize("site", SITES.values(), ids=SITES)
def test_made_up_work_is_never_short_and_is_kept_up_with(site):
    stock, endless = made_up(site.with_strategy("baseline"), 1)
    work = list(islice(endless, 200))
    report = simulate(site.with_strategy("baseline"), stock, work).report()
    assert (report["reasons"], report["units_picked"]) == ({}, report["units_ordered"])
    assert report["elapsed_s"] < 1.1 * work[-1].at_s + 300


@pytest.mark.parametrize("site", SITES.values(), ids=SITES)
def test_every_unit_of_an_order_file_is_picked(site):
    units = {"MUG": 300, "PEN": 2, "CUP": 30, "TEA": 7, "JAR": 1}
    fitted = fitted_to(site.with_strategy("baseline"), orders(units)).site
    assert picked(fitted, orders(units)) == units


def test_a_line_that_has_the_skus_keeps_its_slotting():
    assert fitted_to(SITES["line"], orders({"TEA": 125})) == (SITES["line"], None)
    site, rule = fitted_to(SITES["line"], work := orders({"TEA": 140}))
    assert [(x.sku, x.reserve) for x in site.dispenser_lines[0].skus] == [
        ("GUM", None),
        ("TEA", 15),
    ]
    assert "reserves start higher" in rule
    assert picked(site, work) == {"TEA": 140}


def test_a_line_that_lacks_a_sku_is_slotted_in_the_same_room_with_the_fastest_first():
    site, rule = fitted_to(SITES["line"], orders({"PEN": 1, "MUG": 900}))
    mug, pen = site.dispenser_lines[0].dispensers()
    assert (mug.sku, mug.mode, pen.mode) == ("MUG", "high_volume", "low_volume")
    assert mug.capacity + pen.capacity <= 225
    assert "no dispenser for 2 of the orders' 2 SKUs" in rule


def test_more_skus_than_any_line_takes_are_refused():
    with pytest.raises(ValueError, match="at most 5,000"):
        fitted_to(SITES["line"], orders({f"S{n}": 1 for n in range(MAX_SKUS + 1)}))
