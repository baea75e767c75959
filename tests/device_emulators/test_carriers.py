import pytest

from tests.device_emulators.rig import LIFT, SHUTTLE, Rig

UP, DOWN = "A1.storage-lift", "A1.retrieval-lift"


def test_a_tote_goes_in_and_out_in_the_times_of_the_motion_model():
    rig = Rig()
    rig.announce("T1")
    for device, op, location in [
        (UP, "pick", "A1.in"),
        (UP, "drop", "A1.2.in"),
        ("A1.shuttle-2", "pick", "A1.2.in"),
        ("A1.shuttle-2", "drop", "A1.2.8.R2"),
        ("A1.shuttle-2", "pick", "A1.2.8.R2"),
        ("A1.shuttle-2", "drop", "A1.2.out"),
        (DOWN, "pick", "A1.2.out"),
        (DOWN, "drop", "A1.out"),
    ]:
        assert rig.do(device, op, location, "T1") == "done"
        assert rig.last[device].location == location
    assert [m.end - m.start for m in rig.moves] == [1, 3, 4, 12, 6, 10, 3, 3]
    assert rig.plant.loads() == {}


@pytest.mark.parametrize(("slot", "seconds"), [("C1.3.1.L1", 5 + 10), ("C1.3.20.L1", 12 + 10)])
def test_a_crane_takes_the_longer_of_driving_and_hoisting(slot, seconds):
    rig = Rig(("P1", slot))
    rig.do("C1.crane", "pick", slot, "P1")
    assert (rig.now, rig.plant.loads()) == (seconds, {"P1": "C1.crane"})


def test_a_lift_platform_is_first_in_first_out_and_finite():
    rig = Rig(("T1", "A1.in"), ("T2", "A1.in"), ("T3", "A1.in"))
    picks = [rig.do(UP, "pick", "A1.in", load) for load in ("T1", "T2", "T3")]
    assert picks == ["done", "done", "device_full"]
    assert rig.last[UP].loads == ("T1", "T2")
    rig.do(UP, "reset")
    assert rig.do(UP, "drop", "A1.1.in", "T2") == "not_on_board"


@pytest.mark.parametrize(
    ("stock", "op", "slot", "code", "detail"),
    [
        ([], "pick", "L1", "slot_empty", "There is no load at A1.1.4.L1."),
        ([("T2", "A1.1.4.L1")], "pick", "L1", "wrong_load", "T2"),
        ([("T2", "A1.1.4.L1")], "pick", "L2", "front_occupied", "T2"),
        ([("T1", SHUTTLE), ("T2", "A1.1.4.L1")], "drop", "L1", "slot_occupied", "T2"),
        ([("T2", "A1.1.4.L1"), ("T3", "A1.1.4.L2")], "drop", "L2", "front_occupied", "T2"),
    ],
)
def test_a_step_that_fails_at_the_slot_has_still_travelled(stock, op, slot, code, detail):
    rig = Rig(*stock)
    assert rig.do(SHUTTLE, op, f"A1.1.4.{slot}", "T1") == code
    assert rig.last[SHUTTLE].fault.detail == detail
    assert rig.log == [("move", f"A1.1.4.{slot}", None, 0, 4)]
    assert rig.plant.loads() == dict(stock)


@pytest.mark.parametrize(
    ("device", "op", "location"),
    [
        (SHUTTLE, "move", "A1.2.4.L1"),
        (SHUTTLE, "move", "A2.1.4.L1"),
        (SHUTTLE, "move", "A1.1.11.L1"),
        (SHUTTLE, "move", None),
        (SHUTTLE, "pick", "A1.1.out"),
        (SHUTTLE, "drop", "A1.1.transfer"),
        (UP, "move", "A1.2.out"),
        (DOWN, "drop", "A1.2.out"),
        (LIFT, "move", "A1.in"),
    ],
)
def test_a_carrier_does_not_set_off_for_what_it_cannot_reach(device, op, location):
    rig = Rig()
    assert rig.do(device, op, location, "T1") == "out_of_reach"
    assert (rig.now, rig.moves) == (0, [])


@pytest.mark.parametrize(("tier", "outcome"), [(1, "done"), (3, "too_tall")])
def test_a_load_goes_only_to_a_tier_that_is_tall_enough(tier, outcome):
    rig = Rig(("T1", UP, None, None, 1.0))
    assert rig.do(UP, "drop", f"A1.{tier}.in", "T1") == outcome


@pytest.mark.parametrize(("head_start", "outcome"), [(1.9, "no_room"), (2.1, "done")])
def test_a_buffer_place_is_free_only_once_its_pick_has_ended(head_start, outcome):
    rig = Rig(("T1", "A1.2.in"), ("T2", UP))
    rig.send("A1.shuttle-2", "pick", "A1.2.in", "T1")  # 4 s
    rig.wait(head_start)
    assert rig.do(UP, "drop", "A1.2.in", "T2") == outcome  # 2 s away


def test_a_shuttle_changes_tier_as_the_load_of_its_lift():
    rig = Rig()
    rig.do(SHUTTLE, "move", "A1.1.transfer")
    rig.do(LIFT, "pick", "A1.1.transfer", SHUTTLE)
    assert (rig.last[LIFT].loads, rig.last[SHUTTLE].location) == ((SHUTTLE,), LIFT)
    rig.do(LIFT, "drop", "A1.3.transfer", SHUTTLE)
    assert (rig.last[LIFT].loads, rig.last[SHUTTLE].location) == ((), "A1.3.transfer")
    assert rig.do(SHUTTLE, "move", "A1.3.in") == "done"
    assert [m.end for m in rig.moves] == [7, 12, 21, 28]


def test_the_lift_takes_only_an_empty_shuttle_at_rest_at_the_station():
    away, loaded, leaving = Rig(), Rig(("T1", SHUTTLE)), Rig()
    loaded.do(SHUTTLE, "move", "A1.1.transfer")
    leaving.do(SHUTTLE, "move", "A1.1.transfer")
    leaving.send(SHUTTLE, "move", "A1.1.in")
    for rig in (away, loaded, leaving):
        assert rig.do(LIFT, "pick", "A1.1.transfer", SHUTTLE) == "shuttle_not_ready"


@pytest.mark.parametrize("after_s", [1, 6])
def test_a_shuttle_cannot_drive_once_the_lift_has_hold_of_it(after_s):
    rig = Rig()
    rig.do(SHUTTLE, "move", "A1.1.transfer")
    rig.send(LIFT, "pick", "A1.1.transfer", SHUTTLE)
    rig.wait(after_s)
    assert rig.do(SHUTTLE, "move", "A1.1.in") == "on_lift"


def test_a_tier_holds_one_shuttle():
    rig = Rig()
    rig.do(SHUTTLE, "move", "A1.1.transfer")
    rig.do(LIFT, "pick", "A1.1.transfer", SHUTTLE)
    assert rig.do(LIFT, "drop", "A1.2.transfer", SHUTTLE) == "tier_occupied"
    assert rig.last[LIFT].loads == (SHUTTLE,)


@pytest.mark.parametrize(
    ("stock", "why"),
    [
        ([("T1", "A1.9.1.L1")], "no such place"),
        ([("T1", "A1.1.1.L1"), ("T2", "A1.1.1.L1")], "no room"),
        ([("T1", "A1.1.1.L1"), ("T1", "A1.1.2.L1")], "twice"),
    ],
)
def test_impossible_stock_is_refused(stock, why):
    with pytest.raises(ValueError, match=why):
        Rig(*stock)
