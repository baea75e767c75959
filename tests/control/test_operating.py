import pytest

from tests.control.rough_world import RoughWorld
from tests.sites import combined, one_aisle, stock, with_stations
from wcs.control.errors import Refusal
from wcs.protocol import verbs

SHUTTLE = "A1.shuttle-1"


@pytest.mark.parametrize("target", ["site", "A1", SHUTTLE])
def test_pause_outlasts_a_restart_and_is_recorded_with_who(target):
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    world.do(verbs.Pause, target)
    assert (world.events[0].type, world.events[0].by) == ("operator.pause", "ana")
    world.retrieve("r", "T1")
    world.restart()
    world.run_for(60)
    assert (world.moves, world.why("r").reason) == ([], "device_paused")
    world.do(verbs.Resume, target)
    world.finish()
    assert world.outcome("r") == "completed"


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ("A1.1", "tier_out_of_service"),
        ("A1.1.9.L2", "slot_blocked"),
        ("A1.1.9.L1", "slot_blocked"),
        (SHUTTLE, "device_out_of_service"),
    ],
)
def test_what_is_out_of_service_is_left_alone_and_named(target, reason):
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    world.do(verbs.TakeOut, target)
    world.retrieve("r", "T1")
    world.run_for(60)
    assert (world.moves, world.why("r").reason) == ([], reason)
    world.do(verbs.PutBack, target)
    world.finish()
    assert world.outcome("r") == "completed"


def test_step_done_by_hand_counts_only_if_the_device_agrees():
    world = RoughWorld(one_aisle())
    world.store("s", "T1")
    world.run_to_step(SHUTTLE, "drop")
    world.faults.jam(SHUTTLE, world.now_s)
    world.run_for(5)
    with pytest.raises(Refusal, match="holds T1"):
        world.do(verbs.Done, SHUTTLE)
    world.faults.finish_by_hand(SHUTTLE, world.now_s)
    world.run_for(1)
    world.do(verbs.Done, SHUTTLE)
    world.finish()
    assert (world.outcome("s"), world.ending("s").by, world.alarms()) == ("completed", "ana", [])


def test_load_lifted_off_a_dead_shuttle_can_be_recorded_where_it_was_put():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    world.retrieve("r", "T1")
    world.run_to_step(SHUTTLE, "drop")
    world.faults.reboot(SHUTTLE, 1e6, world.now_s)
    world.run_for(20)
    world.faults.put_load("T1", "A1.2.1.L2", world.now_s)
    with pytest.raises(Refusal, match="take it out of service"):
        world.do(verbs.Correct, "T1", location="A1.2.1.L2")
    world.do(verbs.TakeOut, SHUTTLE)
    world.do(verbs.Correct, "T1", location="A1.2.1.L2")
    world.finish()
    assert (world.outcome("r"), world.alarms()) == ("completed", [])


def test_corrected_quantity_and_sku_are_told_and_used():
    world = RoughWorld(with_stations(), stock(T1=("A1.1.1.L2", "ink", 1)))
    world.faults.put_load("T1", "A1.1.1.L2", world.now_s, sku="pen", quantity=8)
    world.do(verbs.Correct, "T1", sku="pen", quantity=8)
    assert (world.events[1].type, world.events[1].quantity) == ("stock.adjusted", 8)
    world.order("o", {"pen": 5})
    world.finish()
    assert world.outcome("o") == "completed"


def test_raised_priority_overtakes():
    rows = stock(**{f"T{n}": f"A1.1.{n}.L2" for n in range(1, 7)})
    world = RoughWorld(one_aisle("baseline"), rows)
    for row in rows:
        world.retrieve(row.load, row.load)
    world.do(verbs.Prioritize, "T6", priority=1)
    world.finish()
    assert world.completed()[:2] == ["T1", "T6"]


def test_task_cancelled_while_its_shuttle_rides_the_lift_leaves_nothing_behind(strategy):
    world = RoughWorld(one_aisle(strategy, shuttles=1), stock(T1="A1.3.9.L2", T2="A1.1.2.L2"))
    world.retrieve("r", "T1")
    world.run_to_step("A1.shuttle-lift", "drop")
    world.task("c", "cancel", target="r")
    world.finish()
    assert (world.outcome("r"), world.where("T1")) == ("cancelled", "A1.3.9.L2")
    world.retrieve("next", "T2")
    world.finish()
    assert world.outcome("next") == "completed"


def test_cancel_that_arrives_before_its_task_cancels_it():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    world.task("c", "cancel", target="r")
    world.restart()
    world.run_for(1)
    world.retrieve("r", "T1")
    world.finish()
    assert (world.outcome("r"), world.outcome("c"), world.moves) == ("cancelled", "completed", [])


@pytest.mark.parametrize(
    ("verb", "target", "fields", "reason"),
    [
        (verbs.Pause, "A9", {}, "unknown_target"),
        (verbs.Resume, "A1", {}, "not_stopped"),
        (verbs.TakeOut, "A1.4", {}, "unknown_target"),
        (verbs.Retry, SHUTTLE, {}, "not_failed"),
        (verbs.Correct, "T9", {"quantity": 1}, "unknown_load"),
        (verbs.Correct, "T1", {"location": "A1.1.2.L2"}, "slot_taken"),
        (verbs.Correct, "T1", {"location": "A1.1.transfer"}, "unknown_location"),
        (verbs.WriteOff, "T1", {}, "not_missing"),
        (verbs.Cancel, "nothing", {}, "unknown_task"),
        (verbs.Acknowledge, "nothing", {}, "unknown_alarm"),
    ],
)
def test_refused_verb_changes_nothing(verb, target, fields, reason):
    world = RoughWorld(one_aisle(), stock(T1="A1.1.1.L2", T2="A1.1.2.L2"))
    with pytest.raises(Refusal) as refusal:
        world.do(verb, target, **fields)
    out = world.controller.drain()
    assert (refusal.value.reason, out.records, out.events) == (reason, {}, [])


def test_pick_on_a_screen_waits_for_its_picker_and_counts_once():
    site = with_stations(stations=1, station={"confirm": "screen"})
    world = RoughWorld(site, stock(T1=("A1.1.1.L2", "pen", 9), T2=("A2.1.9.L2", "pen", 9)))
    world.order("o", {"pen": 5})
    world.run_for(600)
    world.restart()
    assert (world.step_of("S1.station").quantity, world.alarms()) == (5, [])
    world.do(verbs.Confirm, "S1", step=1, taken=2)
    world.run_to_step("S1.station", "take")
    with pytest.raises(Refusal, match="over"):
        world.do(verbs.Confirm, "S1", step=1, taken=2)
    world.do(verbs.Confirm, "S1", step=2, taken=3)
    assert (world.outcome("o"), world.ending("o").lines[0].picked) == ("completed", 5)
    assert not [command for command in world.commands if command.device == "S1.station"]


def test_a_retrieval_that_waits_for_its_station_can_be_put_behind_another():
    rows = stock(T1="A1.1.1.L2", T2="A1.2.1.L2", T3="A1.3.1.L2")
    world = RoughWorld(with_stations(station={"buffer_capacity": 1}), rows)
    for n in (1, 2, 3):
        world.retrieve(f"r{n}", f"T{n}", to="S1")
    world.do(verbs.Prioritize, "r2", priority=-1)
    world.finish()
    assert world.completed() == ["r1", "r3", "r2"]


def test_the_alarm_of_a_device_ends_when_the_site_file_loses_it():
    world = RoughWorld(one_aisle())
    world.withholds = lambda state: state.device == "A1.shuttle-3"
    world.run_for(20)
    assert world.alarms() == ["device_silent:A1.shuttle-3"]
    world.site = one_aisle(shuttles=2)
    world.restart()
    assert (world.alarms(), world.events[-1].type) == ([], "alarm.cleared")


def test_the_lack_of_empty_totes_ends_when_the_site_file_loses_its_decant_stations():
    world = RoughWorld(combined(), stock(P="C1.1.1.L1"))
    world.do(verbs.Correct, "P", sku="pen", quantity=40)
    world.order("o", {"pen": 1})
    world.run_to(world.alarms)
    assert world.alarms() == ["no_empty_totes:site"]
    world.site = combined(decant_stations=[])
    world.restart()
    assert world.alarms() == []
