from collections import Counter
from random import Random

import pytest

from tests.control.rough_world import RoughWorld
from tests.control.world import World
from tests.sites import filled, one_aisle, stock, with_stations
from wcs.control.stations.station import GIVEN_UP_AT_ONCE


def picked(world, name):
    return [(line.sku, line.ordered, line.picked) for line in world.ending(name).lines]


def takes(world):
    return [(m.load, m.order, m.quantity) for m in world.moves if m.op == "take"]


def test_order_is_picked_and_its_tote_stored_again(strategy):
    world = World(with_stations(strategy), stock(T1=("A2.2.3.L2", "pen", 10)))
    world.order("o", {"pen": 4})
    world.finish()
    assert (world.outcome("o"), picked(world, "o")) == ("completed", [("pen", 4, 4)])
    assert world.plant.quantity("T1") == world.controller.inventory.loads["T1"].quantity == 6


def test_emptied_tote_is_retired_and_the_next_one_called(strategy):
    rows = stock(T1=("A1.1.1.L2", "pen", 3), T2=("A1.2.1.L2", "pen", 3))
    world = World(with_stations(strategy), rows)
    world.order("o", {"pen": 5})
    world.finish()
    (left,) = world.plant.loads()
    assert world.plant.quantity(left) == 1
    assert [e.reason for e in world.events if e.type == "stock.adjusted"] == ["emptied"]


def test_one_visit_serves_every_open_order_that_wants_the_sku(strategy):
    world = World(with_stations(strategy, stations=1), stock(T1=("A1.1.1.L2", "pen", 10)))
    world.order("a", {"pen": 2})
    world.order("b", {"pen": 3})
    world.finish()
    assert takes(world) == [("T1", "a", 2), ("T1", "b", 3)]
    assert len([m for m in world.moves if (m.op, m.location) == ("send", "S1.in")]) == 1


def test_tote_goes_on_to_the_next_station_without_being_stored():
    world = World(with_stations(), stock(T1=("A1.1.1.L2", "pen", 10)))
    world.order("a", {"pen": 2})
    world.order("b", {"pen": 3})
    world.finish()
    assert [m.location for m in world.moves if m.op == "send"][:2] == ["S1.in", "S2.in"]


def test_station_holds_no_more_than_its_open_orders(strategy):
    site = with_stations(strategy, stations=1)
    world = World(site, filled(site, 0.5, skus=5))
    for n in range(5):
        world.order(f"o{n}", {f"sku{n}": 1})
    assert Counter(order.station for order in world.controller.orders.values()) == {
        "S1": 2,
        None: 3,
    }
    assert world.why("o4").reason == "awaiting_station"


def test_short_line_completes_short_and_says_so(strategy):
    world = World(with_stations(strategy), stock(T1=("A1.1.1.L2", "pen", 5)))
    world.order("o", [("pen", 4), ("ink", 1), ("pen", 3)])
    world.finish()
    assert world.outcome("o") == ("completed", "short")
    assert picked(world, "o") == [("pen", 4, 4), ("ink", 1, 0), ("pen", 3, 1)]


def test_scarce_stock_goes_to_the_higher_priority_and_then_the_earlier_order(strategy):
    world = World(with_stations(strategy), stock(T1=("A1.1.1.L2", "pen", 5)))
    world.order("early", {"pen": 3})
    world.order("late", {"pen": 3})
    world.order("urgent", {"pen": 3}, priority=1)
    world.finish()
    assert [picked(world, name)[0][2] for name in ("urgent", "early", "late")] == [3, 2, 0]


def test_order_waits_for_totes_that_are_announced_just_after_it(strategy):
    world = World(with_stations(strategy))
    world.order("o", {"pen": 7})
    world.run_until(1.0)
    for n in range(2):
        world.store(f"s{n}", f"T{n}", sku="pen", quantity=5)
    assert world.events[-1].location == "conveyor.in"
    world.finish()
    assert picked(world, "o") == [("pen", 7, 7)]


def test_picker_who_finds_less_gets_the_rest_from_another_tote(strategy):
    rows = stock(T1=("A1.1.1.L2", "pen", 9), T2=("A2.3.10.L2", "pen", 9))
    world = World(with_stations(strategy), rows)
    world.plant.faults.set_quantity("T1", 2, 0.0)
    world.order("o", {"pen": 5})
    world.finish()
    assert takes(world) == [("T1", "o", 2), ("T2", "o", 3)]
    assert "short_pick" in [event.reason for event in world.events]


def test_retrieval_reaches_a_station_or_the_exit(strategy):
    world = World(with_stations(strategy), stock(T1="A1.1.1.L2", T2="A2.1.1.L2"))
    world.retrieve("r1", "T1", to="S2")
    world.retrieve("r2", "T2")
    world.finish()
    assert [world.ending(name).location for name in ("r1", "r2")] == ["S2", "conveyor.out"]


def test_site_without_stations_rejects_orders():
    world = World(one_aisle())
    world.order("o", {"pen": 1})
    assert world.outcome("o") == ("rejected", "no_stations")


def test_order_cancelled_at_any_moment_accounts_for_every_unit(strategy):
    outcomes = set()
    for moment_s in range(0, 100, 2):
        rows = stock(T1=("A1.1.1.L2", "pen", 9), T2=("A2.3.9.L2", "ink", 9))
        world = World(with_stations(strategy), rows)
        world.order("o", {"pen": 2, "ink": 3})
        world.run_until(moment_s)
        world.cancel_order("c", "o")
        world.finish()
        units = sum(line.picked for line in world.ending("o").lines)
        assert units == 18 - world.plant.quantity("T1") - world.plant.quantity("T2")
        outcomes.add((world.outcome("o"), world.outcome("c"), units))
    assert outcomes == {
        ("cancelled", "completed", 0),
        ("cancelled", "completed", 2),
        ("completed", ("failed", "too_late"), 5),
    }


@pytest.mark.parametrize("room", [1, 2])
@pytest.mark.parametrize("fill", [0.9, 1.0])
def test_no_mix_of_work_deadlocks_the_tightest_conveyor(strategy, room, fill):
    tight = {"buffer_capacity": room}
    site = with_stations(strategy, 2, tight, tight | {"capacity": room}, columns=4, **tight)
    world, rng = World(site, rows := filled(site, fill, skus=12)), Random(3)
    for n in range(40):
        world.run_until(world.now_s + rng.expovariate(1 / 15))
        world.order(f"o{n}", {f"sku{rng.randrange(13)}": rng.randint(1, 12) for _ in range(3)})
        world.store(f"s{n}", f"N{n}", sku=f"sku{rng.randrange(12)}", quantity=10)
        world.retrieve(f"r{n}", rng.choice(rows).load, to=rng.choice([None, "S1", "S2"]))
    world.finish()
    assert {f"o{n}" for n in range(40)} <= set(world.completed())
    reported = sum(line.picked for event in world.events for line in event.lines or ())
    assert reported == sum(units for _, _, units in takes(world)) > 300


def test_goods_are_stored_where_a_station_can_get_them(strategy):
    world = World(with_stations(strategy, conveyor={"aisles": {"A2": 8}}))
    for n in range(6):
        world.store(f"s{n}", f"T{n}", sku="pen", quantity=1)
    world.order("o", {"pen": 6})
    world.finish()
    assert world.outcome("o") == "completed"


def test_a_line_is_filled_from_more_totes_than_are_ever_counted_at_once():
    site = with_stations()
    rows = [row._replace(sku="pen", quantity=2) for row in filled(site, 0.5)[:120]]
    world = World(site, rows)
    world.order("first", {"pen": 201})
    world.order("second", {"pen": 50})
    world.finish()
    assert [world.ending(name).lines[0].picked for name in ("first", "second")] == [201, 39]


def test_a_sku_that_is_no_longer_ordered_is_forgotten_by_the_store_too(monkeypatch):
    monkeypatch.setattr("wcs.inventory.demand.FORGOTTEN_LINES", 4)
    world = RoughWorld(with_stations())
    for n in range(9):
        world.order(f"o{n}", {"pen": 1, f"novelty{n}": 1})
    running = world.controller.floor.view.demand
    world.restart()
    restored = world.controller.floor.view.demand
    assert list(running.skus) == list(restored.skus) == ["novelty7", "pen", "novelty8"]
    assert running.rank("pen") == restored.rank("pen")


def test_long_orders_for_what_is_not_stocked_are_given_up_a_slice_at_a_time():
    world = World(with_stations(stations=1), stock(T1=("A1.1.1.L2", "pen", 10)))
    for name in "abc":
        world.order(name, {f"sku{n}": 1 for n in range(2 * GIVEN_UP_AT_ONCE)} | {"pen": 1})
    needs = world.controller.order_book.needs
    while needs:
        before = sum(map(len, needs.values()))
        world.step()
        assert before - sum(map(len, needs.values())) <= GIVEN_UP_AT_ONCE + 1
    assert [picked(world, name)[-1] for name in "abc"] == [("pen", 1, 1)] * 3
