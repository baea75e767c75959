import math

import pytest

from tests.device_emulators.rig import SHUTTLE, Rig, site
from wcs.protocol.devices import Command, decode_state, encode_state
from wcs.site.layout import Layout


def test_every_device_publishes_once_at_the_start():
    rig = Rig()
    specs = Layout(site()).devices.values()
    assert [(s.device, s.location) for s in rig.states] == [(d.id, d.start) for d in specs]
    assert {(s.n, s.epoch, s.seq, s.status) for s in rig.states} == {(1, 0, 0, "idle")}
    assert all(decode_state(s.device, encode_state(s)) == s for s in rig.states)
    assert rig.plant.next_wake_s == math.inf


def test_boots_follow_from_the_seed():
    assert Rig(seed=1).states == Rig(seed=1).states
    assert Rig(seed=1).last[SHUTTLE].boot != Rig(seed=2).last[SHUTTLE].boot


def test_heartbeats_are_staggered_and_follow_the_wall_clock():
    rig = Rig(terse=False, speed=10)
    devices = len(rig.last)
    rig.wait(10.001)
    assert len(rig.states) == devices + devices // 2
    rig.wait(50)
    assert {state.n for state in rig.last.values()} == {4}


@pytest.mark.parametrize(("terse", "shown"), [(False, ["busy", "done"]), (True, ["done"])])
def test_only_a_terse_plant_leaves_out_busy(terse, shown):
    rig = Rig(terse=terse, speed=1000)
    rig.send(SHUTTLE, "move", "A1.1.4.L1")
    rig.wait(4)
    assert [s.status for s in rig.states if s.seq == 1] == shown


@pytest.mark.parametrize(
    "flaw", [{"boot": "old"}, {"boot": None}, {"epoch": 4}, {"seq": 6}, {"seq": None}]
)
def test_a_stale_command_is_ignored(flaw):
    rig = Rig()
    rig.do(SHUTTLE, "move", "A1.1.4.L1", epoch=5, seq=7)
    before = rig.last[SHUTTLE]
    rig.do(SHUTTLE, "move", "A1.1.in", **{"epoch": 5} | flaw)
    assert rig.last[SHUTTLE] is before
    assert (before.epoch, before.seq) == (5, 7)


def test_a_repeated_command_is_answered_but_not_done_again():
    rig = Rig()
    rig.do(SHUTTLE, "move", "A1.1.4.L1")
    assert rig.do(SHUTTLE, "move", "A1.1.4.L1", seq=1) == "done"
    assert (rig.last[SHUTTLE].n, len(rig.moves)) == (3, 1)


@pytest.mark.parametrize("op", ["move", "reset"])
def test_a_busy_device_ignores_commands(op):
    rig = Rig()
    rig.send(SHUTTLE, "move", "A1.1.4.L1")
    rig.do(SHUTTLE, op, "A1.1.in", seq=2, epoch=9)
    state = rig.last[SHUTTLE]
    assert (state.seq, state.epoch, state.location) == (1, 1, "A1.1.4.L1")


def test_a_failed_device_obeys_only_reset():
    rig = Rig()
    assert rig.do(SHUTTLE, "take") == "unsupported"
    assert rig.do(SHUTTLE, "move", "A1.1.in") == "unsupported"
    assert rig.do(SHUTTLE, "reset") == "done"
    assert rig.last[SHUTTLE].seq == 2


def test_sync_raises_the_epoch_in_any_mode_and_never_lowers_it():
    rig = Rig()
    rig.faults.set_mode(SHUTTLE, "manual", 0)
    rig.states.clear()
    rig.send(SHUTTLE, "sync", epoch=7, boot=None, seq=None)
    rig.send(SHUTTLE, "sync", epoch=3, seq=None)
    rig.send(SHUTTLE, "sync", epoch=9, boot="old", seq=None)
    assert [(s.epoch, s.seq) for s in rig.states] == [(7, 0), (7, 0)]


def test_a_command_to_an_unknown_device_disturbs_nothing():
    rig = Rig()
    rig.states.clear()
    rig.plant.command(Command("sync", 1, device="A9.crane"), 0)
    assert rig.states == []


def test_a_late_timer_does_not_bend_the_log():
    rig = Rig(("T1", "A1.1.4.L1"))
    rig.send(SHUTTLE, "pick", "A1.1.4.L1", "T1")
    rig.wait(500)
    rig.plant.advance(3)
    assert (rig.log, rig.now) == ([("pick", "A1.1.4.L1", "T1", 0, 8)], 500)


def test_a_step_is_logged_before_its_done_is_published():
    rig = Rig()
    rig.states = rig.moves
    rig.do(SHUTTLE, "move", "A1.1.4.L1")
    assert [type(entry).__name__ for entry in rig.moves] == ["Move", "State"]
