from dataclasses import replace

import pytest

from tests.control.rough_world import RoughWorld
from tests.sites import one_aisle, stock, with_stations
from wcs.protocol import verbs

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
