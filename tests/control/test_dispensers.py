"""A dispenser line with its emulated people."""

from itertools import pairwise

import pytest

from device_emulators.plant import Plant
from tests.control.rough_world import RoughWorld
from tests.control.world import World
from wcs.control.errors import Refusal, SiteMismatch
from wcs.policies.restocking import Job, LineView
from wcs.protocol import verbs
from wcs.site.site import Site

GUM, TEA, INK = "L1.dispenser-1", "L1.dispenser-2", "L1.dispenser-3"


def site(strategy="baseline", reserve=None, skus=("gum", "tea", "ink"), **restockers):
    """Each SKU has a zone of its own. The first is high-volume."""
    rows = [{"sku": sku, "mode": "low_volume", "reserve": reserve} for sku in skus]
    rows[0]["mode"] = "high_volume"
    line = {
        "id": "L1",
        "skus": rows,
        "high_volume": {"width": 2.0},
        "low_volume": {"width": 2.0, "feeder_capacity": 30, "feeder_safety_stock": 0},
        "restockers": {"people": 1} | restockers,
    }
    return Site.model_validate({"name": "line", "strategy": strategy, "dispenser_lines": [line]})


def goods(world, sku):
    return world.plant.device("L1.belt").goods[sku]


def told(world, name):
    return [event for event in world.events if event.type == name]


def picked(world, order):
    return [line.picked for line in world.ending(order).lines]


def dispenses(world):
    return [move for move in world.moves if move.op == "dispense"]


def assert_true_records(world):
    for sku, level in world.controller.dispenser_lines["L1"].stock.levels.items():
        true = goods(world, sku)
        assert (level.channel, level.feeder) == (true.channel, true.feeder)


def unstaffed(**more):
    """Nobody hears the events, and an order has emptied the tea."""
    world = RoughWorld(site(**more))
    world.plant.device("L1.belt").crew._free_at_m.clear()
    world.order("o", {"tea": 26})
    world.run_to(lambda: told(world, "line.stopped"))
    return world


def test_channel_ejects_five_pieces_a_cycle_and_a_cartridge_one():
    world = World(site())
    world.order("o", {"gum": 6, "tea": 6})
    world.finish()
    assert [m.end - m.start for m in dispenses(world)] == pytest.approx([2 * 0.8, 6 * 0.4])
    assert (world.outcome("o"), picked(world, "o")) == ("completed", [6, 6])


def test_orders_follow_one_another_in_windows_of_their_own_on_a_moving_belt():
    world = World(site())
    for name in "abc":
        world.order(name, {"gum": 1, "tea": 1, "ink": 1})
    world.finish()
    assert len({(m.order, m.location) for m in dispenses(world)}) == 3
    assert len({m.location for m in dispenses(world) if m.start == 5.0}) == 3
    turns = [m for m in world.moves if m.op == "move"]
    assert all(first.end == second.start for first, second in pairwise(turns))


def test_order_larger_than_channel_and_feeder_is_filled_through_restocks(strategy):
    world = World(site(strategy))
    world.order("o", {"tea": 200})
    world.finish()
    assert picked(world, "o") == [200]
    assert {event.kind for event in told(world, "restock.completed")} == {"channel", "feeder"}
    assert_true_records(world)


def test_empty_channel_stops_the_line_and_every_order_says_why():
    world = unstaffed()
    world.order("behind", {"gum": 1})
    assert {world.why(name).reason for name in ("o", "behind")} == {"channel_empty"}
    assert "L1-r1" in world.why("o").detail


def test_look_ahead_restocks_for_a_queued_order_before_the_trigger_would():
    stood_s = {}
    for strategy in ("baseline", "adaptive"):
        world = World(site(strategy))
        for n, lines in enumerate([{"tea": 10}, *[{"gum": 1}] * 12, {"tea": 20}]):
            world.order(f"o{n}", lines)
        world.finish()
        stood_s[strategy] = sum(event.cycle_s for event in told(world, "line.resumed"))
    assert stood_s["adaptive"] == 0 < stood_s["baseline"]


@pytest.mark.parametrize(("strategy", "first"), [("baseline", "tea"), ("adaptive", "ink")])
def test_trigger_serves_the_oldest_need_and_look_ahead_the_nearest(strategy, first):
    world = World(site(strategy))
    for sku in ("gum", "tea", "ink"):
        world.run_until(world.now_s + 1)
        goods(world, sku).channel = 2
        world.operate(verbs.Recount(by="ana", target="L1", sku=sku, quantity=2))
    world.order("o", {"ink": 9})
    world.finish()
    assert [event.sku for event in told(world, "restock.requested")][:2] == ["gum", first]


def test_sku_that_the_line_lacks_ends_short():
    world = World(site())
    world.order("some", {"gum": 2, "jam": 1})
    world.order("none", {"jam": 1})
    assert world.outcome("none") == ("completed", "short")
    world.finish()
    assert (world.outcome("some"), picked(world, "some")) == (("completed", "short"), [2, 0])


def test_counted_reserve_runs_out_and_a_receipt_fills_it(strategy):
    world = World(site(strategy, reserve=10))
    world.order("first", {"tea": 100})
    world.finish()
    world.task("in", "receive", sku="tea", quantity=40)
    world.order("second", {"tea": 100})
    world.finish()
    assert (picked(world, "first"), picked(world, "second")) == ([25 + 30 + 10], [40])


def test_channel_with_fewer_than_its_record_is_corrected_and_the_order_still_filled():
    world = World(site())
    goods(world, "tea").channel = 3
    world.order("o", {"tea": 8})
    world.finish()
    (event,) = told(world, "stock.adjusted")
    assert (event.location, event.quantity, event.change) == (TEA, 0, -22)
    assert picked(world, "o") == [8]
    assert_true_records(world)


def test_short_restock_empties_its_source_and_calls_for_the_reserve():
    world = World(site())
    goods(world, "tea").feeder = 4
    world.order("o", {"tea": 40})
    world.finish()
    assert told(world, "restock.completed")[0].reason == "short"
    assert [(e.location, e.change) for e in told(world, "stock.adjusted")] == [("L1.feeder-2", -26)]
    assert picked(world, "o") == [40]


def test_late_word_of_an_empty_channel_does_not_wipe_out_a_restock():
    world = RoughWorld(site())
    goods(world, "tea").channel = 0
    world.do(verbs.Recount, "L1", sku="tea", quantity=5)
    world.order("o", {"tea": 2})
    world.run_to_step(TEA, "dispense")
    world.withholds = lambda state: state.device == TEA
    world.run_to(lambda: told(world, "restock.completed"))
    world.withholds = lambda state: False
    world.finish()
    assert_true_records(world)


def test_cancel_waits_for_the_pieces_that_are_falling_and_counts_them():
    world = World(site())
    world.order("o", {"gum": 7, "tea": 2})
    world.order("queued", {"gum": 1})
    world.cancel_order("c", "o")
    world.cancel_order("d", "queued")
    world.finish()
    assert (world.outcome("o"), picked(world, "o")) == ("cancelled", [7, 0])
    assert (world.outcome("queued"), len(dispenses(world))) == ("cancelled", 1)


def test_unanswered_restock_outlives_a_restart_and_is_announced_again_with_an_alarm():
    world = unstaffed(timeout=30)
    world.restart()
    world.run_for(60)
    assert [event.id for event in told(world, "restock.reminded")] == ["L1-r1"]
    assert world.alarms() == ["restock_overdue:L1-r1"]
    assert not told(world, "line.resumed")
    world.do(verbs.Restocked, "L1-r1", quantity=25)
    assert told(world, "operator.restocked")[0].detail.endswith(": restocked L1-r1 quantity=25.")
    world.finish()
    assert (world.alarms(), picked(world, "o")) == ([], [26])
    assert_true_records(world)


def test_restock_is_counted_once_however_it_is_repeated():
    world = unstaffed()
    for name in ("first", "first", "second"):
        world.task(name, "restock", target="L1-r1", quantity=25)
    assert world.outcome("second") == ("rejected", "unknown_restock")
    world.finish()
    assert_true_records(world)


def test_restock_of_more_than_fits_is_refused():
    with pytest.raises(Refusal, match="at most 25"):
        unstaffed().do(verbs.Restocked, "L1-r1", quantity=26)


def test_pieces_that_came_out_before_a_jam_are_not_dispensed_again():
    world = RoughWorld(site())
    world.order("o", {"tea": 8})
    world.run_to_step(TEA, "dispense")
    world.run_for(1.3)
    world.faults.jam(TEA, world.now_s)
    world.run_for(5)
    assert world.why("o").reason == "device_faulted"
    world.do(verbs.Retry, TEA)
    world.finish()
    assert [move.quantity for move in dispenses(world)] == [3, 5]
    assert not told(world, "stock.adjusted")


def test_order_that_misses_a_dispenser_out_of_service_gets_a_second_window():
    world = RoughWorld(site())
    world.order("o", {"gum": 1, "ink": 2})
    world.order("other", {"tea": 1})
    world.do(verbs.TakeOut, INK)
    world.run_for(30)
    assert (world.outcome("other"), world.why("o").reason) == ("completed", "device_out_of_service")
    world.do(verbs.PutBack, INK)
    world.finish()
    assert picked(world, "o") == [1, 2]


def test_people_finish_their_restock_after_a_restart_of_the_plant():
    world = World(site())
    world.order("o", {"tea": 20})
    world.run_to(lambda: told(world, "restock.requested"))
    plant = Plant(site(), [], publish=[].append, terse=True, saved=world.plant.save())
    plant.advance(world.now_s + 60)
    again = Plant(site(), [], publish=[].append, terse=True, saved=plant.save())
    assert [(told.target, told.quantity) for told in again.requests] == [("L1-r1", 20)]
    assert again.device("L1.belt").goods["tea"].channel == 25


def test_sku_cannot_leave_the_site_file_while_its_restock_is_open():
    world = unstaffed()
    world.site = site(skus=("gum", "jam", "ink"))
    with pytest.raises(SiteMismatch, match="restock L1-r1 is open"):
        world.restart()


def test_sku_that_leaves_the_site_file_is_told_to_the_wms():
    world = RoughWorld(site())
    world.site = site(skus=("gum", "jam", "ink"))
    world.restart()
    assert [(e.sku, e.change) for e in told(world, "stock.adjusted")] == [("tea", -55)]


def test_an_emergency_stop_raises_one_alarm_even_across_a_restart():
    world = RoughWorld(site())
    world.faults.emergency_stop("L1", True, world.now_s)
    world.order("o", {"tea": 2})
    world.run_for(10)
    world.restart()
    world.run_for(10)
    assert world.alarms() == ["device_stopped:L1.belt"]
    world.faults.emergency_stop("L1", False, world.now_s)
    world.finish()
    assert (picked(world, "o"), world.alarms()) == ([2], [])
    assert len(told(world, "alarm.raised")) == 1


def test_the_stop_alarm_passes_to_a_device_that_stays_stopped():
    world = RoughWorld(site())
    for device, mode, named in [
        (TEA, "stopped", TEA),
        (INK, "stopped", TEA),
        (TEA, "auto", INK),
    ]:
        world.faults.set_mode(device, mode, world.now_s)
        world.run_for(10)
        assert world.alarms() == [f"device_stopped:{named}"]


def test_an_order_for_every_sku_of_a_long_line_needs_one_window():
    skus = [f"s{n}" for n in range(60)]
    world = World(site(skus=skus))
    world.order("o", dict.fromkeys(skus, 2))
    world.finish()
    assert picked(world, "o") == [2] * 60
    assert len({move.location for move in dispenses(world)}) == 1


def run_belt_by_hand(world, windows):
    belt = world.plant.device("L1.belt")
    world.faults.set_mode(belt.id, "manual", world.now_s)
    assert world.faults.move_by_hand(belt.id, belt.window_at(0, windows), world.now_s)
    world.faults.set_mode(belt.id, "auto", world.now_s)


@pytest.mark.parametrize("windows", [1, 2, 3])
def test_belt_run_by_hand_unheard_leaves_no_pieces_in_a_window_taken_for_packed(windows):
    world = RoughWorld(site())
    world.plant.device("L1.belt").crew._free_at_m.clear()
    world.order("o", {"gum": 101})
    world.run_for(30)
    world.withholds = lambda state: state.device == "L1.belt"
    run_belt_by_hand(world, windows)
    world.do(verbs.Restocked, "L1-r1", quantity=100)
    world.run_for(1)
    world.withholds = lambda state: False
    world.run_for(5)
    assert world.controller.devices[GUM].fault.code == "out_of_reach"
    world.do(verbs.Retry, GUM)
    world.order("next", {"gum": 1})
    world.finish()
    assert (picked(world, "o"), picked(world, "next")) == ([101], [1])
    assert not world.plant.device("L1.belt").orders


def test_first_turn_after_a_run_by_hand_fires_only_once_the_belt_has_moved():
    world = RoughWorld(site())
    run_belt_by_hand(world, 2)
    world.run_for(5)
    world.order("first", {"gum": 1})
    world.order("second", {"gum": 1})
    world.finish()
    turns = [move for move in world.moves if move.op == "move"]
    assert [move.start for move in dispenses(world)] == [turns[0].end, turns[1].start]


def test_a_change_of_stock_has_only_its_own_sku_weighed_again(monkeypatch):
    skus, weighed, dry = [f"s{n}" for n in range(40)], [], LineView.dry
    world = World(site("adaptive", skus=skus))
    for sku in skus[1:]:  # low, but not worth a trip yet
        world.operate(verbs.Recount(by="ana", target="L1", sku=sku, quantity=9))
    monkeypatch.setattr(LineView, "dry", lambda *args: weighed.append(args[1]) or dry(*args))
    world.operate(verbs.Recount(by="ana", target="L1", sku="s7", quantity=8))
    assert (weighed, told(world, "restock.requested")) == ([Job("s7", "channel")], [])


def test_an_order_that_has_passed_a_dispenser_does_not_make_its_restock_urgent():
    world = RoughWorld(site("adaptive"))
    world.order("o", {"tea": 30, "ink": 20})
    world.do(verbs.TakeOut, TEA)
    world.run_to_step(INK, "dispense")
    assert world.controller.dispenser_lines["L1"].restocks.view.dry(Job("tea", "channel")).in_s > 0
