from collections import Counter
from datetime import UTC, datetime

from tests.control.rough_world import RoughWorld
from tests.control.world import World
from tests.sites import combined, empty_totes, filled, one_aisle, stock, with_stations
from wcs.control.work import sourcing

TODAY = datetime(2026, 3, 2, 23, 0, tzinfo=UTC).timestamp()
MILK = stock(
    LATE=("A1.1.1.L2", "milk", 9, None, "C", "2026-05-01"),
    SOON=("A2.3.10.L2", "milk", 3, None, "B", "2026-03-02"),
    OLD=("A1.1.1.R2", "milk", 9, None, "A", "2026-03-01"),
    KEEPS=("A1.2.1.R2", "milk", 9),
)


def dairy(strategy="adaptive"):
    return World(with_stations(strategy), MILK, unix_s=TODAY)


def lots(world, name):
    return [(line.picked, line.lots) for line in world.ending(name).lines]


def test_what_expires_first_is_picked_first_even_if_it_comes_last(strategy):
    world = dairy(strategy)
    world.order("o", [("milk", 2), ("milk", 3)])
    world.finish()
    (two, first), (three, second) = lots(world, "o")
    assert (two, three, Counter(first) + Counter(second)) == (2, 3, {"B": 3, "C": 2})


def test_expired_stock_is_never_picked(strategy):
    world = dairy(strategy)
    world.run_until(3601)
    world.order("o", {"milk": 30})
    world.finish()
    assert lots(world, "o") == [(18, {"C": 9})]


def test_a_retrieval_by_sku_takes_what_expires_first_and_one_by_name_takes_anything():
    world = dairy()
    world.retrieve("first", sku="milk")
    world.retrieve("second", sku="milk")
    world.retrieve("named", "OLD")
    world.finish()
    assert [world.ending(n).load for n in ("first", "second", "named")] == ["SOON", "LATE", "OLD"]


def test_choosing_a_tote_looks_at_no_later_date_than_the_first():
    site, asked = with_stations(), []
    rows = [row._replace(expires="2026-05-01") for row in filled(site, 0.5, skus=1)]
    rows[-1] = rows[-1]._replace(expires="2026-04-01")
    controller = World(site, rows, unix_s=TODAY).controller
    first = sourcing.next_out(
        controller.floor, controller.aisles, "sku0", lambda load: not asked.append(load.id)
    )
    assert [load.id for load in first] == asked == [rows[-1].load]


def test_a_hold_stops_a_tote_that_is_on_its_way(strategy):
    world = dairy(strategy)
    world.order("o", {"milk": 2})
    world.run_to(lambda: world.where("SOON") == "conveyor.loop")
    world.task("h", "hold", lot="B")
    world.finish()
    assert (world.ending("h").quantity, lots(world, "o")) == (3, [(2, {"C": 2})])


def test_a_retrieval_by_sku_takes_another_load_for_one_that_is_put_on_hold():
    world = dairy()
    world.retrieve("r", sku="milk")
    world.task("h", "hold", load="SOON")
    world.finish()
    assert world.ending("r").load == "LATE"


def test_a_hold_on_a_lot_covers_later_loads_and_outlasts_a_restart():
    world = RoughWorld(with_stations())
    world.task("h", "hold", lot="X", sku="pen")
    world.store("s1", "T1", sku="pen", quantity=5, lot="X")
    world.store("s2", "T2", sku="ink", quantity=5, lot="X")
    world.restart()
    world.order("o", {"pen": 1, "ink": 1})
    world.run_out()
    world.task("r", "release", lot="X", sku="pen")
    world.order("p", {"pen": 1})
    world.finish()
    assert (lots(world, "o"), lots(world, "p")) == ([(0, None), (1, {"X": 1})], [(1, {"X": 1})])


def test_a_release_of_what_is_not_held_is_rejected():
    world = dairy()
    world.task("a", "release", lot="B")
    world.task("b", "release", load="SOON")
    world.task("c", "hold", load="SOON", lot="B")
    reasons = [world.ending(name).reason for name in "abc"]
    assert reasons == ["not_held", "not_held", "malformed"]


def test_a_lot_goes_from_pallet_to_tote_to_pick(strategy):
    pallets = stock(
        P1=("C1.1.1.L1", "milk", 40, None, "C", "2026-05-01"),
        P2=("C2.3.9.L1", "milk", 4, None, "B", "2026-04-01"),
        P3=("C1.1.1.R1", "milk", 40, None, "A", "2026-01-01"),
    )
    world = World(combined(strategy), pallets + empty_totes(20), unix_s=TODAY)
    world.order("o", {"milk": 6})
    world.finish()
    assert lots(world, "o") == [(6, {"B": 4, "C": 2})]
    told = {(e.lot, e.expires) for e in world.events if e.reason == "decanted"}
    assert told == {("B", "2026-04-01"), ("C", "2026-05-01")}


def test_a_count_corrects_the_record_and_puts_the_load_back(strategy):
    rows = stock(T=("A1.2.2.L1", "pen", 5), U=("A1.1.2.L1", "pen", 5), P=("C1.1.1.L1", "pen", 40))
    world = RoughWorld(combined(strategy), rows)
    world.faults.set_quantity("T", 7, world.now_s)
    world.faults.set_quantity("P", 31, world.now_s)
    world.task("h", "hold", load="T")
    for load in "TUP":
        world.task(f"count-{load}", "count", load=load)
    world.run_for(20)
    world.restart()
    world.finish()
    assert [world.ending(f"count-{load}").quantity for load in "TUP"] == [7, 5, 31]
    assert sorted(e.load for e in world.events if e.reason == "counted") == ["P", "T"]
    assert all(world.controller.floor.layout[world.where(load)].kind == "slot" for load in "TUP")


def test_a_count_ends_when_it_is_cancelled_or_its_load_leaves():
    world = dairy()
    world.task("gone", "count", load="LATE")
    world.retrieve("r", "LATE")
    world.task("late", "count", load="SOON")
    world.run_to(lambda: world.where("SOON") == "conveyor.loop")
    world.task("c", "cancel", target="late")
    world.finish()
    assert (world.outcome("gone"), world.outcome("late")) == (
        ("failed", "load_missing"),
        "cancelled",
    )


def test_a_count_needs_a_station():
    world = World(one_aisle(), stock(T="A1.1.1.L2"))
    world.task("c", "count", load="T")
    assert world.outcome("c") == ("rejected", "unreachable")
