from dataclasses import replace

import pytest

from tests.control.rough_world import RoughWorld
from tests.sites import one_aisle, stock, with_stations
from wcs.protocol import verbs
from wcs.protocol.devices import State, decode_state

SHUTTLE = "A1.shuttle-1"


def fetching(**shape):
    world = RoughWorld(one_aisle("adaptive", **shape), stock(T1="A1.1.9.L2"))
    world.retrieve("r", "T1")
    return world


def moved(world, load="T1"):
    return [(move.op, move.location) for move in world.moves if move.load == load]


ONCE = [("pick", "A1.1.9.L2"), ("drop", "A1.1.out"), ("pick", "A1.1.out"), ("drop", "A1.out")]


def test_lost_command_is_repeated_under_the_same_seq():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    world.faults.silence(SHUTTLE, True, world.now_s)
    world.retrieve("r", "T1")
    world.run_for(2)
    world.faults.silence(SHUTTLE, False, world.now_s)
    world.finish()
    picks = [c.seq for c in world.commands if (c.device, c.op) == (SHUTTLE, "pick")]
    assert (len(picks) > 1, set(picks), moved(world)) == (True, {1}, ONCE)


def test_done_that_arrives_after_its_deadline_clears_the_alarm_and_work_goes_on():
    world = fetching()
    busy = world.controller.devices[SHUTTLE].state
    world.withholds = lambda state: state.device == SHUTTLE
    for n in range(1, 16):  # it keeps saying that it is busy
        world.run_for(2)
        world.hear(replace(busy, n=busy.n + n))
    assert world.alarms() == [f"step_overdue:{SHUTTLE}"]
    assert world.why("r").reason == "device_overdue"
    world.withholds = lambda state: False
    world.finish()
    assert (world.outcome("r"), world.alarms(), moved(world)) == ("completed", [], ONCE)


def test_silent_device_keeps_its_load_and_is_taken_up_again():
    world = fetching()
    world.run_to_step(SHUTTLE, "drop")
    world.faults.silence(SHUTTLE, True, world.now_s)
    world.run_for(300)
    assert world.controller.alarms[f"device_silent:{SHUTTLE}"].load == "T1"
    assert world.controller.inventory.loads["T1"].location == SHUTTLE
    world.faults.silence(SHUTTLE, False, world.now_s)
    world.finish()
    assert (world.alarms(), moved(world)) == ([], ONCE)


def test_done_for_a_command_from_before_a_device_restart_is_dropped():
    world = fetching()
    old = world.controller.devices[SHUTTLE].state
    world.faults.reboot(SHUTTLE, 1.0, world.now_s)
    world.run_for(3)
    seq = world.controller.devices[SHUTTLE].record.seq
    world.hear(replace(old, n=999, seq=seq, status="done", loads=("T1",)))
    assert world.controller.inventory.loads["T1"].location == "A1.1.9.L2"
    world.finish()
    assert moved(world) == ONCE


def test_done_for_a_command_from_before_a_controller_restart_counts_once():
    world = fetching()
    world.withholds = lambda state: True
    world.run_for(1)
    world.plant.advance(world.now_s + 30)
    world.now_s += 30
    world.withholds = lambda state: False
    world.restart()
    for state in world.withheld:
        world.hear(state)
    world.finish()
    assert (world.outcome("r"), moved(world), world.ever_raised()) == ("completed", ONCE, [])


def test_device_that_says_done_without_the_load_is_not_believed():
    world = fetching()
    busy = world.controller.devices[SHUTTLE].state
    world.hear(replace(busy, n=busy.n + 1, status="done"))
    assert world.controller.inventory.loads["T1"].location == "A1.1.9.L2"


@pytest.mark.parametrize("restarts", ["controller", "devices"])
def test_restart_at_any_moment_moves_nothing_twice(restarts):
    for moment_s in range(0, 130, 3):
        world = RoughWorld(with_stations("adaptive"), stock(T1="A2.3.9.L2", lid="A2.3.9.L1"))
        world.retrieve("r", "T1")
        world.store("s", "N1")
        world.run_for(moment_s)
        if restarts == "controller":
            world.restart()
        for device in world.controller.devices if restarts == "devices" else ():
            world.faults.reboot(device, 1.0, world.now_s)
        world.finish()
        assert sorted(world.completed()) == ["r", "s"]
        assert moved(world).count(("send", "conveyor.out")) == 1
        assert not [alarm for alarm in world.ever_raised() if "silent" not in alarm]


def test_pick_in_doubt_is_never_repeated_unasked_even_across_a_restart():
    world = RoughWorld(with_stations(stations=1), stock(T1=("A1.1.1.L2", "pen", 9)))
    world.order("o", {"pen": 2})
    world.run_to_step("S1.station", "take")
    world.faults.reboot("S1.station", 1.0, world.now_s)
    world.run_for(20)
    world.restart()
    world.run_for(60)
    assert world.alarms() == ["step_in_doubt:S1.station"]
    assert {command.seq for command in world.commands if command.op == "take"} == {1}
    world.do(verbs.Retry if world.plant.quantity("T1") == 9 else verbs.Done, "S1.station")
    world.finish()
    assert (world.outcome("o"), world.plant.quantity("T1")) == ("completed", 7)


def test_controller_that_meets_a_higher_epoch_commands_nothing():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    state = world.controller.devices[SHUTTLE].state
    world.hear(replace(state, n=state.n + 1, epoch=99))
    world.retrieve("r", "T1")
    world.run_for(30)
    assert (world.controller.superseded, world.moves) == (99, [])


def test_device_that_is_ahead_of_the_records_pauses_its_aisle():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    state = world.controller.devices[SHUTTLE].state
    world.hear(replace(state, n=state.n + 1, seq=40, status="done"))
    world.retrieve("r", "T1")
    assert (world.alarms(), world.why("r").reason) == (["records_behind:A1"], "device_paused")
    world.do(verbs.Resume, "A1")
    world.finish()
    assert (world.outcome("r"), world.alarms()) == ("completed", [])


@pytest.mark.parametrize("mode", ["manual", "stopped"])
def test_device_that_restarts_out_of_auto_and_ignores_sync_is_named_for_it(mode):
    world = RoughWorld(one_aisle())
    world.hear(State("new", 1, mode=mode, location="A1.in", device="A1.infeed"))
    assert world.alarms() == [f"device_{mode}:A1.infeed"]


@pytest.mark.parametrize(("status", "alarm"), [("busy", "step_overdue"), ("done", "device_silent")])
def test_device_that_keeps_to_an_old_epoch_raises_an_alarm(status, alarm):
    world = fetching()
    old = replace(world.controller.devices[SHUTTLE].state, status=status)
    world.withholds = lambda state: state.device == SHUTTLE
    world.restart()
    for n in range(1, 16):
        world.hear(replace(old, n=old.n + n))
        world.run_for(2)
    assert world.alarms() == [f"{alarm}:{SHUTTLE}"]


def test_outfeeds_last_place_is_not_given_twice_when_its_report_lags():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.1.L2", T2="A1.2.1.L2"))
    world.retrieve("r1", "T1")
    world.retrieve("r2", "T2")
    world.run_to_step("A1.retrieval-lift", "drop")
    state = world.controller.devices["A1.outfeed"].state
    world.withholds = lambda state: state.device == "A1.outfeed"
    world.hear(replace(state, n=state.n + 1, room=1))
    world.run_for(5)
    assert (world.completed(), world.why("r2").reason) == (["r1"], "outfeed_full")


def test_load_behind_a_report_that_lags_has_not_failed_to_arrive():
    world = RoughWorld(one_aisle(site={"timing": {"arrival": 30}}))
    world.faults.delay_arrivals(lambda event: 27.0 if event.load != "hidden" else None)
    for load in ("T1", "T2", "hidden"):
        world.store(load, load)
    world.run_until(world.now_s + 27.1)
    world.withholds = lambda state: state.device == "A1.infeed"
    world.run_for(4)
    assert world.where("T1") == "A1.storage-lift"
    assert "hidden" in world.controller.tasks


def test_fault_code_may_be_a_number():
    state = decode_state("C1.crane", b'{"boot":"b","n":1,"status":"failed","fault":{"code":4711}}')
    assert state.fault.code == "4711"
