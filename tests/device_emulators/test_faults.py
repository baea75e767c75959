import math

import pytest

from tests.device_emulators.rig import LIFT, SHUTTLE, Rig

SLOT = "A1.1.4.L1"


def picking(seconds, **options):
    """A shuttle this far into a pick that travels for 4 s and handles for 4 s."""
    rig = Rig(("T1", SLOT, "A", 5), **options)
    rig.send(SHUTTLE, "pick", SLOT, "T1")
    rig.wait(seconds)
    return rig


def test_a_reboot_during_travel_loses_the_step_and_all_counters():
    rig = picking(2)
    before = rig.last[SHUTTLE]
    rig.faults.reboot(SHUTTLE, 30, rig.now)
    rig.send(SHUTTLE, "sync", seq=None)
    rig.wait(29)
    assert rig.last[SHUTTLE] is before
    rig.wait(1)
    s = rig.last[SHUTTLE]
    assert (s.n, s.epoch, s.seq, s.status, s.location) == (1, 0, 0, "idle", "A1.1.in")
    assert s.boot != before.boot
    assert rig.moves == []


def test_after_a_reboot_during_handling_the_log_says_whether_the_load_moved():
    endings = set()
    for seed in range(12):
        rig = picking(5, seed=seed)
        rig.faults.reboot(SHUTTLE, 1, rig.now)
        rig.settle()
        state = rig.last[SHUTTLE]
        endings.add((*rig.log, rig.plant.loads()["T1"], state.loads, state.status, rig.now))
    assert endings == {
        (("move", SLOT, None, 0, 5), SLOT, (), "idle", 6),
        (("pick", SLOT, "T1", 0, 8), SHUTTLE, ("T1",), "idle", 8),
    }


def test_a_take_cut_by_a_reboot_is_done_whole_or_not_at_all():
    endings = set()
    for seed in range(12):
        rig = Rig(("T1", "S1.in", "A", 5), seed=seed)
        rig.send("S1.station", "take", None, "T1", quantity=2)
        rig.faults.reboot("S1.station", 10, 1)
        rig.settle()
        endings.add((rig.plant.quantity("T1"), len(rig.moves), rig.last["S1.station"].taken))
    assert endings == {(5, 0, None), (3, 1, None)}


def test_a_silent_device_works_on_but_hears_and_says_nothing():
    rig = picking(1)
    rig.faults.silence(SHUTTLE, True, rig.now)
    rig.settle()
    assert rig.do(SHUTTLE, "move", "A1.1.in", seq=2) == "idle"
    rig.faults.silence(SHUTTLE, False, rig.now)
    state = rig.last[SHUTTLE]
    assert (state.seq, state.status, state.loads) == (1, "done", ("T1",))


def test_a_jam_keeps_the_load_on_board_and_frees_the_place_it_was_going_to():
    rig = Rig(("T1", SHUTTLE))
    rig.send(SHUTTLE, "drop", "A1.1.out", "T1")
    rig.faults.jam(SHUTTLE, 2)
    assert (rig.outcome(SHUTTLE), rig.last[SHUTTLE].loads) == ("jam", ("T1",))
    assert rig.plant.next_wake_s == math.inf
    rig.do(SHUTTLE, "reset")
    assert rig.do(SHUTTLE, "drop", "A1.1.out", "T1") == "done"


def test_a_jam_at_rest_fails_the_next_step_only():
    rig = Rig()
    rig.faults.jam(SHUTTLE, 0)
    assert [rig.do(SHUTTLE, op, SLOT) for op in ("move", "reset", "move")] == [
        "jam",
        "done",
        "done",
    ]


def test_a_jammed_lift_lets_go_of_the_shuttle_it_was_picking():
    rig = Rig()
    rig.do(SHUTTLE, "move", "A1.1.transfer")
    rig.send(LIFT, "pick", "A1.1.transfer", SHUTTLE)
    rig.faults.jam(LIFT, rig.now + 1)
    assert rig.do(SHUTTLE, "move", SLOT) == "done"


def test_leaving_auto_interrupts_a_step_and_bars_reset():
    rig = picking(2)
    rig.faults.set_mode(SHUTTLE, "manual", rig.now)
    assert rig.do(SHUTTLE, "reset") == "interrupted"
    assert (rig.last[SHUTTLE].mode, rig.last[SHUTTLE].location) == ("manual", "A1.1.in")
    rig.faults.set_mode(SHUTTLE, "auto", rig.now)
    assert rig.do(SHUTTLE, "reset") == "done"


def test_a_shuttle_is_moved_by_hand_only_in_manual_and_to_a_free_tier():
    rig = Rig()
    assert not rig.faults.move_by_hand(SHUTTLE, "A1.3.4.L1", 0)
    rig.faults.set_mode(SHUTTLE, "manual", 0)
    assert not rig.faults.move_by_hand(SHUTTLE, "A1.2.4.L1", 0)
    assert rig.faults.move_by_hand(SHUTTLE, "A1.3.4.L1", 0)
    rig.faults.set_mode(SHUTTLE, "auto", 0)
    rig.do(SHUTTLE, "move", "A1.3.in")
    assert rig.log == [("move", "A1.3.in", None, 0, 4)]


def test_a_step_finished_by_hand_moves_the_load_once_and_stays_failed():
    rig = picking(2)
    rig.faults.jam(SHUTTLE, rig.now)
    assert rig.faults.finish_by_hand(SHUTTLE, 60)
    assert not rig.faults.finish_by_hand(SHUTTLE, 61)
    state = rig.last[SHUTTLE]
    assert (state.status, state.location, state.loads) == ("failed", SLOT, ("T1",))
    assert rig.log == [("pick", SLOT, "T1", 2, 60)]


def test_an_impossible_step_cannot_be_finished_by_hand_either():
    rig = Rig()
    rig.do(SHUTTLE, "pick", SLOT, "T1")
    assert not rig.faults.finish_by_hand(SHUTTLE, 60)


def test_an_emergency_stop_halts_one_aisle_and_gives_each_carrier_its_mode_back():
    rig = picking(2)
    rig.faults.set_mode(LIFT, "manual", 2)
    rig.faults.emergency_stop("A1", True, 2)
    stopped = {name for name, state in rig.last.items() if state.mode == "stopped"}
    assert stopped == {SHUTTLE, "A1.shuttle-2", LIFT, "A1.storage-lift", "A1.retrieval-lift"}
    assert rig.outcome(SHUTTLE) == "interrupted"
    rig.faults.emergency_stop("A1", False, 3)
    assert (rig.last[SHUTTLE].mode, rig.last[LIFT].mode) == ("auto", "manual")


def test_a_load_taken_away_during_its_pick_fails_the_pick():
    rig = picking(5)
    rig.faults.remove_load("T1", rig.now)
    rig.settle()
    assert (rig.outcome(SHUTTLE), rig.plant.loads()) == ("slot_empty", {})


def test_a_load_put_back_has_its_contents():
    rig = Rig(("T1", SLOT, "A", 5))
    rig.faults.set_quantity("T1", 3, 0)
    rig.faults.remove_load("T1", 0)
    rig.faults.put_load("T1", SHUTTLE, 0)
    assert (rig.last[SHUTTLE].loads, rig.plant.quantity("T1")) == (("T1",), 3)


@pytest.mark.parametrize("where", [SLOT, LIFT, "A1.infeed", "A1.1.transfer", "conveyor.loop"])
def test_a_load_cannot_be_put_where_there_is_no_place_for_it(where):
    rig = Rig(("T1", SLOT))
    assert not rig.faults.put_load("T2", where, 0)
    assert rig.plant.loads() == {"T1": SLOT}


def test_a_tote_taken_off_the_loop_never_arrives():
    rig = Rig(("T1", "conveyor.in"))
    rig.send("conveyor.infeed", "send", "S1.in", "T1")
    rig.faults.remove_load("T1", 5)
    rig.settle()
    assert rig.plant.loads() == {}


def test_a_blocked_outfeed_reports_no_room_and_takes_nothing():
    rig = Rig(("P1", "C1.crane"))
    rig.faults.block_outfeed("C1", True, 0)
    assert rig.do("C1.crane", "drop", "C1.out", "P1") == "no_room"
    rig.faults.block_outfeed("C1", False, 0)
    assert [s.room for s in rig.states if s.device == "C1.outfeed"] == [1000, 0, 1000]


def test_announced_loads_come_late_in_another_order_or_never():
    rig = Rig()
    delays = {"T1": 30, "T2": None, "T3": 10}
    rig.faults.delay_arrivals(lambda event: delays[event.load])
    for load in delays:
        rig.announce(load)
    assert rig.plant.loads() == {}
    rig.settle()
    assert (rig.last["A1.infeed"].loads, rig.now) == (("T3", "T1"), 30)
