from collections import Counter

import pytest

from adapters.files.orders import read_orders
from adapters.files.sites import load_site
from device_emulators.demand.racks import room
from device_emulators.demand.stock import fitted_to, stock_for
from device_emulators.simulation import simulate
from tests.sites import combined
from wcs.protocol.work import Line, NewOrder, Scheduled

COMBINED = load_site("combined")


def order(units):
    lines = tuple(Line(sku=sku, quantity=quantity) for sku, quantity in units.items())
    return [Scheduled(0, NewOrder(id="1", lines=lines))]


def test_goods_start_on_full_pallets_and_the_totes_empty():
    orders = order({"MUG": 385, "PEN": 1})
    stock = stock_for(fitted_to(COMBINED, orders).site, orders, 0)
    assert {(row.sku, row.quantity) for row in stock if row.location[0] == "A"} == {(None, 0)}
    ordered = Counter((row.sku, row.quantity) for row in stock if row.sku in ("MUG", "PEN"))
    assert ordered == {("MUG", 384): 2, ("PEN", 384): 1}


def test_totes_grow_only_as_far_as_the_pallets_need():
    slots = room(COMBINED.crane_aisles)
    for units, per_tote in ((slots * 384, 24), (slots * 384 + 1, 25), (slots * 1600, 100)):
        catalogue = fitted_to(COMBINED, order({"MUG": units})).site.catalogue
        assert (catalogue.units_per_tote, catalogue.units_per_pallet) == (per_tote, 16 * per_tote)


def test_a_given_catalogue_is_kept_even_if_the_orders_do_not_fit():
    site, orders = combined(), order({"MUG": 1_000_000})
    assert fitted_to(site, orders).site is site
    with pytest.raises(ValueError, match=r"25,000 pallets.*larger pallets in the catalogue"):
        stock_for(site, orders, 0)


def test_more_skus_than_pallet_slots_are_refused():
    orders = order({f"S{n}": 1 for n in range(3000)})
    with pytest.raises(ValueError, match="50 slots are missing"):
        stock_for(fitted_to(COMBINED, orders).site, orders, 0)


def test_every_unit_of_a_real_day_is_picked_from_pallets(real_data):
    file = read_orders(real_data / "online-retail" / "2010-12-02.csv")
    site = fitted_to(COMBINED, file.orders).site
    report = simulate(site, stock_for(site, file.orders, 0), file.orders).report()
    assert report["units_picked"] == file.units_ordered == 31_348
    assert all(report["replenishment"].values())
