from collections import Counter

import pytest

from adapters.files.orders import read_orders
from adapters.files.sites import load_site
from device_emulators.demand.stock import stock_for
from wcs.protocol.work import Line, NewOrder, Scheduled
from wcs.site.layout import Layout

DEMO = load_site("demo")
DEMO_ROOM = 5 * 46 + 6 * 94


def orders_of(lines):
    return [
        Scheduled(0, NewOrder(id=str(n), lines=[Line(sku=sku, quantity=units)]))
        for n, (sku, units) in enumerate(lines)
    ]


def check(site, orders, stock):
    """The rules that any such stock keeps. Gives the share of each aisle that is full."""
    layout, seen, units, tiers = Layout(site), set(), Counter(), Counter()
    for row in stock:
        place = layout[row.location]
        assert place.kind == "slot" and row.location not in seen and row.quantity > 0
        if place.depth < layout.aisles[place.owner].depth:
            assert row.location[:-1] + "2" in seen
        seen.add(row.location)
        tiers[place.owner, place.tier] += 1
        units[row.sku] += row.quantity * (place.owner in site.conveyor.aisles)
    for order in orders:
        for line in order.request.lines:
            units[line.sku] -= line.quantity
    assert min(units.values()) >= 0
    assert len({row.load for row in stock}) == len(stock)
    fill = Counter()
    for (name, _), loads in tiers.items():
        aisle = layout.aisles[name]
        assert loads <= aisle.slots // aisle.tiers - 2
        fill[name] += loads / aisle.slots
    return fill


def test_every_aisle_is_about_six_tenths_full_however_little_is_ordered():
    orders = orders_of([("X", 1)])
    fill = check(DEMO, orders, stock_for(DEMO, orders, 1))
    assert fill == pytest.approx({"A1": 0.6, "A2": 0.6, "C1": 0.6}, abs=0.03)


def test_the_seed_alone_decides_the_stock():
    orders = orders_of([("X", 1), ("Y", 2)])
    assert stock_for(DEMO, orders, 1) == stock_for(DEMO, orders, 1) != stock_for(DEMO, orders, 2)


def test_a_popular_or_bulky_sku_is_in_several_totes():
    orders = orders_of([("rare", 1), ("bulky", 80_000), *[("popular", 1)] * 20])
    totes = Counter(row.sku for row in stock_for(DEMO, orders, 1))
    assert (totes["rare"], totes["popular"], totes["bulky"]) == (1, 4, 12)


def test_totes_grow_to_keep_a_fifth_of_the_slots_free():
    orders = orders_of((f"S{n}", 1000) for n in range(300))
    assert max(check(DEMO, orders, stock_for(DEMO, orders, 1)).values()) <= 0.8


def test_the_last_slots_are_used_before_it_says_how_many_are_missing():
    orders = orders_of((f"S{n}", 500) for n in range(DEMO_ROOM + 7))
    check(DEMO, orders[:DEMO_ROOM], stock_for(DEMO, orders[:DEMO_ROOM], 1))
    with pytest.raises(ValueError, match=": 7 slots are missing"):
        stock_for(DEMO, orders, 1)


def test_ordered_goods_stay_out_of_aisles_off_the_conveyor():
    conveyor = DEMO.conveyor.model_copy(update={"aisles": {"A1": 5.0}})
    site = DEMO.model_copy(update={"conveyor": conveyor})
    orders = orders_of((f"S{n}", 5) for n in range(100))
    assert check(site, orders, stock_for(site, orders, 1))["A2"] > 0.5


def test_orders_need_stations():
    with pytest.raises(ValueError, match="no pick stations"):
        stock_for(DEMO.model_copy(update={"stations": ()}), orders_of([("X", 1)]), 1)


def test_each_real_file_fits_the_ecommerce_site(real_data):
    site = load_site("ecommerce")
    for path in [*real_data.glob("online-retail/*.csv"), real_data / "picking-route/df_lines.csv"]:
        orders = read_orders(path).orders
        assert max(check(site, orders, stock_for(site, orders, 1)).values()) <= 0.6
