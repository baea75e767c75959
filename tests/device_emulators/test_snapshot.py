import pytest

from tests.device_emulators.rig import LIFT, SHUTTLE, SITE, Rig


def test_a_restored_plant_has_new_boots_and_the_old_loads_positions_and_clock():
    rig = Rig(("T1", "A1.1.4.L1", "A", 5), ("T3", "A1.in"), ("T2", "A1.in"))
    rig.do(SHUTTLE, "pick", "A1.1.4.L1", "T1")
    rig.faults.set_mode(LIFT, "manual", 8)
    rig.send(SHUTTLE, "drop", "A1.1.out", "T1")
    rig.wait(6)
    again = Rig(("ignored", "A1.1.1.L1"), saved=rig.plant.save())
    again.settle()
    state = again.last[SHUTTLE]
    assert (state.status, state.seq, state.location) == ("idle", 0, "A1.1.4.L1")
    assert (again.now, again.plant.quantity("T1"), again.last[LIFT].mode) == (14, 5, "manual")
    assert again.plant.loads() == {"T1": SHUTTLE, "T3": "A1.in", "T2": "A1.in"}
    assert again.last["A1.infeed"].loads == ("T3", "T2")
    assert not {s.boot for s in rig.states} & {s.boot for s in again.states}


def test_loads_on_their_way_still_arrive():
    rig = Rig(("T1", "conveyor.in"))
    rig.faults.delay_arrivals(lambda event: 7)
    rig.announce("T2")
    rig.send("conveyor.infeed", "send", "S1.in", "T1")
    rig.wait(5)
    again = Rig(saved=rig.plant.save())
    again.settle()
    assert (again.now, again.plant.loads()) == (11, {"T1": "S1.in", "T2": "A1.in"})


def test_an_event_is_still_a_repeat_after_a_restart():
    rig = Rig()
    rig.announce("T1", stream="s", seq=1)
    rig.do("A1.infeed", "reject", None, "T1")
    again = Rig(saved=rig.plant.save())
    again.announce("T1", stream="s", seq=1)
    assert again.plant.loads() == {}


def test_a_shuttle_stays_on_its_lift():
    rig = Rig()
    rig.do(SHUTTLE, "move", "A1.1.transfer")
    rig.do(LIFT, "pick", "A1.1.transfer", SHUTTLE)
    again = Rig(saved=rig.plant.save())
    assert again.last[SHUTTLE].location == LIFT
    assert again.do(LIFT, "drop", "A1.3.transfer", SHUTTLE) == "done"


def test_a_shuttle_added_to_the_site_starts_on_a_free_tier():
    rig = Rig()
    rig.faults.set_mode(SHUTTLE, "manual", 0)
    rig.faults.move_by_hand(SHUTTLE, "A1.3.in", 0)
    again = Rig(text=SITE.replace("shuttles = 2", "shuttles = 3"), saved=rig.plant.save())
    assert again.last["A1.shuttle-3"].location == "A1.1.in"


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        (b'"version":1', b'"version":2', "has format 2"),
        (b'"rig"', b'"north"', "of site 'north'"),
        (b"A1.1.4.L1", b"A1.9.4.L1", "T1 cannot be at A1.9.4.L1"),
        (b"}", b"", "not a saved plant"),
    ],
)
def test_a_saved_plant_that_does_not_fit_is_refused_with_the_cause(old, new, why):
    saved = Rig(("T1", "A1.1.4.L1")).plant.save()
    with pytest.raises(ValueError, match=why):
        Rig(saved=saved.replace(old, new))
