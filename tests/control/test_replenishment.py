import pytest

from tests.control.rough_world import RoughWorld
from tests.control.world import World
from tests.sites import combined, empty_totes, stock
from wcs.control.errors import Refusal
from wcs.control.replenishment.turns import Turns
from wcs.protocol import verbs

PALLETS = stock(
    P1=("C1.1.2.L1", "pen", 40), P2=("C2.2.3.L1", "ink", 40), P3=("C2.1.5.R1", "pen", 40)
)
STOCK = PALLETS + empty_totes(30)


def picked(world, name):
    return {line.sku: line.picked for line in world.ending(name).lines}


def decants(world):
    return [(m.load, m.quantity) for m in world.moves if m.op == "decant"]


def units(world, sku):
    loads = world.controller.inventory.by_sku.get(sku, {}).values()
    return sum(world.plant.quantity(load.id) for load in loads)


def test_a_shortfall_starts_the_whole_chain(strategy):
    world = World(combined(strategy), STOCK)
    world.order("o", {"pen": 13, "ink": 2})
    world.finish()
    assert picked(world, "o") == {"pen": 13, "ink": 2}
    assert (units(world, "pen"), units(world, "ink")) == (67, 38)
    emptied = {event.load for event in world.events if event.reason == "emptied"}
    assert all(world.where(pallet).startswith("C") for pallet in {"P1", "P2", "P3"} - emptied)
    assert len(world.plant.loads()) == len(STOCK) - len(emptied)  # emptied totes stay


def test_by_need_decants_no_more_than_is_lacking():
    world = World(combined("baseline"), STOCK + stock(T=("A1.1.1.L1", "pen", 4)))
    world.order("o", {"pen": 17})
    world.finish()
    assert decants(world) == [("P1", 10), ("P1", 3)]


def test_the_top_share_is_decanted_whole_and_the_empty_pallet_leaves():
    world = World(combined("published", replenishment={"share": 1}), STOCK)
    world.order("o", {"ink": 1})
    world.finish()
    assert decants(world) == [("P2", 10)] * 4
    (left,) = [event for event in world.events if event.reason == "emptied"]
    assert (left.load, left.location) == ("P2", "rail.out")


def test_what_is_on_its_way_is_not_ordered_again():
    world = World(combined("adaptive"), STOCK)
    world.order("a", {"ink": 2})
    world.run_to(lambda: world.where("P2") == "rail.vehicle")
    world.order("b", {"ink": 3})
    world.finish()
    assert [step for step in world.steps("C2.crane") if step[1] == "C2.out"] == [
        ("drop", "C2.out", "P2")
    ]


def test_stock_below_safety_is_refilled_with_no_order():
    catalogue = {"units_per_tote": 10, "skus": {"ink": {"units_per_tote": 5, "safety_stock": 8}}}
    world = World(combined("baseline", catalogue=catalogue), STOCK)
    world.finish()
    assert decants(world) == [("P2", 5), ("P2", 3)]
    world.order("o", {"ink": 6})
    world.finish()
    assert world.plant.quantity("P2") == 40 - 6 - 8


def test_whole_pallets_go_straight_to_the_dock(strategy):
    world = World(combined(strategy), STOCK)
    world.order("whole", {"ink": 40})
    world.order("more", {"pen": 43})
    world.finish()
    assert (picked(world, "whole"), picked(world, "more")) == ({"ink": 40}, {"pen": 43})
    assert world.ending("whole").location is None
    assert sum(m.quantity for m in world.moves if m.op == "take") == 3
    assert [event.reason for event in world.events].count("shipped") == 2


def test_a_cancelled_order_gets_its_pallet_back_until_it_is_put_down():
    for reached, outcome in (("C2.out", "cancelled"), ("rail.vehicle", "completed")):
        world = World(combined(), STOCK)
        world.order("o", {"ink": 40})
        world.run_to(lambda w=world, at=reached: w.where("P2") == at)
        world.cancel_order("c", "o")
        world.finish()
        assert world.outcome("o") == outcome
        assert (world.where("P2") is None) == (outcome == "completed")


def test_an_order_takes_another_pallet_for_one_that_is_put_on_hold():
    world = World(combined(), STOCK)
    world.order("o", {"pen": 40})
    world.run_until(5)
    (first,) = world.controller.inventory.bound_for["rail.out"]
    world.task("h", "hold", load=first.id)
    world.finish()
    assert picked(world, "o") == {"pen": 40}
    assert world.where(first.id)


def test_a_line_is_short_only_when_the_pallets_are_empty_too(strategy):
    world = World(combined(strategy), STOCK)
    world.order("o", {"ink": 39, "gum": 1})
    world.order("p", {"ink": 5})
    world.finish()
    assert (picked(world, "o"), picked(world, "p")) == ({"ink": 39, "gum": 0}, {"ink": 1})


@pytest.mark.parametrize(("strategy", "early"), [("adaptive", True), ("published", False)])
def test_only_our_policy_picks_while_the_rest_is_replenished(strategy, early):
    world = World(combined(strategy), STOCK + stock(T=("A1.1.1.L1", "gum", 4)))
    world.order("o", {"gum": 1, "ink": 1})
    world.run_until(3)
    assert early or world.why("o").reason == "awaiting_decant"
    world.finish()
    steps = [move.op for move in world.moves if move.op in ("take", "decant")]
    assert (steps[0] == "take") == early


def test_a_wave_is_released_by_size_by_time_or_by_hand():
    world = World(combined(waves={"size": 2, "interval": 100}), STOCK)

    def waves():
        return [(e.id, e.quantity) for e in world.events if e.type == "wave.released"]

    for name in "abc":
        world.order(name, {"pen": 1})
    assert (waves(), world.why("c").reason) == ([("a", 2)], "wave_gathering")
    world.run_until(101)
    world.order("d", {"pen": 1})
    world.order("urgent", {"pen": 1}, priority=1)
    assert world.why("urgent").reason != "wave_gathering"
    world.operate(verbs.ReleaseWave(by="ana"))
    assert waves() == [("a", 2), ("c", 1), ("d", 1)]
    with pytest.raises(Refusal, match="No order"):
        world.operate(verbs.ReleaseWave(by="ana"))
    world.finish()


def test_more_skus_than_totes_are_picked_with_the_totes_going_round(strategy):
    slots = [f"C1.{tier}.{column}.L1" for tier in (1, 2) for column in range(1, 11)]
    pallets = stock(**{f"P{n}": (slot, f"s{n}", 40) for n, slot in enumerate(slots)})
    world = World(combined(strategy, waves={"size": 4}), pallets + empty_totes(6))
    for n in range(4):
        world.order(f"o{n}", {f"s{k}": 12 for k in range(5 * n, 5 * n + 5)})
    world.finish()
    assert [world.outcome(f"o{n}") for n in range(4)] == ["completed"] * 4


def test_with_no_empty_tote_an_alarm_stands_until_one_is_stored():
    world = RoughWorld(combined(), PALLETS)
    world.order("o", {"ink": 1})
    world.run_for(60)
    assert world.alarms() == ["no_empty_totes:site"]
    assert "No tote is empty" in world.why("o").detail
    world.store("s", "E", quantity=0)
    world.finish()
    assert (world.outcome("o"), world.alarms()) == ("completed", [])


def test_pallets_enter_and_leave_at_the_dock(strategy):
    world = World(combined(strategy), STOCK)
    world.store("s", "N", kind="pallet", sku="gum", quantity=40)
    world.retrieve("r", "P1")
    world.order("o", {"gum": 2})
    world.finish()
    assert world.events[0].location == "rail.in"
    assert (world.ending("r").location, picked(world, "o")) == ("rail.out", {"gum": 2})


def test_a_pallet_that_holds_less_than_its_record_is_corrected_and_another_is_used():
    world = RoughWorld(combined("baseline"), STOCK)
    world.faults.set_quantity("P1", 3, world.now_s)
    world.order("o", {"pen": 8})
    world.finish()
    assert (decants(world), picked(world, "o")) == ([("P1", 3), ("P3", 5)], {"pen": 8})


def test_work_goes_round_a_decant_station_that_is_taken_out():
    world = RoughWorld(combined(), STOCK)
    world.order("o", {"pen": 3, "ink": 3})
    world.run_to(lambda: "rail.vehicle" in (world.where("P1"), world.where("P2")))
    world.do(verbs.TakeOut, "D1.station")
    world.finish()
    assert {move.device for move in world.moves if move.op == "decant"} == {"D2.station"}


def test_a_restart_at_any_moment_loses_no_unit(strategy):
    world = RoughWorld(combined(strategy, waves={"interval": 20}), STOCK)
    world.order("o", {"pen": 55, "ink": 12})
    while world.controller.orders:
        world.run_for(3.7)
        world.restart()
    world.finish()
    assert picked(world, "o") == {"pen": 55, "ink": 12}
    assert (units(world, "pen"), units(world, "ink")) == (25, 28)


def test_a_pallet_that_is_out_to_be_opened_keeps_no_later_lot_from_going_whole():
    rows = [PALLETS[0]._replace(expires="2090-01-01"), PALLETS[2]._replace(expires="2091-01-01")]
    world = World(combined(), rows + empty_totes(30))
    world.order("few", {"pen": 3})
    world.run_to(lambda: world.where("P1") == "C1.crane")
    world.order("whole", {"pen": 40})
    world.finish()
    assert [event.load for event in world.events if event.reason == "shipped"] == ["P3"]


@pytest.mark.parametrize(("pens", "alarms"), [(4, []), (3, ["no_empty_totes:site"])])
def test_no_alarm_asks_for_a_tote_that_a_pick_is_about_to_empty(pens, alarms):
    world = RoughWorld(combined("baseline"), PALLETS + stock(T=("A1.1.1.L1", "pen", 4)))
    world.order("o", {"pen": pens, "ink": 1})
    world.run_for(900)
    assert world.ever_raised() == alarms
    assert bool(world.controller.orders) == bool(alarms)


def test_the_alarm_comes_when_the_pick_that_would_free_a_tote_is_cancelled():
    world = RoughWorld(combined("baseline"), PALLETS + stock(T=("A1.1.1.L1", "pen", 4)))
    world.order("frees", {"pen": 4})
    world.order("waits", {"ink": 1})
    assert world.alarms() == []
    world.cancel_order("c", "frees")
    assert world.alarms() == ["no_empty_totes:site"]


def test_the_last_empty_tote_of_a_tiny_rack_is_kept_for_an_open_order():
    catalogue = {"units_per_tote": 10, "skus": {"ink": {"safety_stock": 8}}}
    world = World(combined("baseline", aisle={"columns": 2}, catalogue=catalogue), PALLETS)
    world.store("s", "E", quantity=0)
    world.run_until(600)
    world.order("o", {"pen": 3})
    world.run_until(1200)
    assert (world.outcome("o"), decants(world)) == ("completed", [("P1", 3)])


def test_turns_of_ended_refills_do_not_pile_up_behind_one_that_waits():
    turns = Turns()
    turns.offer("waits")
    for n in range(100):
        turns.offer(f"s{n}")
        turns.end(f"s{n}")
    assert len(turns._heap) <= 2
    assert [turns.next(only_hurried=False) for _ in range(2)] == ["waits", None]
