import pytest

from device_emulators.arrivals import MAX_SEQS
from device_emulators.moves import Move
from tests.device_emulators.rig import Rig
from wcs.protocol.events import Event

ENTRY, STATION, MERGE = "conveyor.infeed", "S1.station", "conveyor.merge-S1"


def test_an_endless_infeed_reports_its_first_eight_and_only_changes():
    rig = Rig()
    for n in range(12):
        rig.announce(f"T{n}")
    state = rig.last["A1.infeed"]
    assert (state.loads, state.n) == (tuple(f"T{n}" for n in range(8)), 9)


def test_reject_turns_away_only_the_load_that_is_reported_first():
    rig = Rig()
    assert rig.do("A1.infeed", "reject", None, "?") == "line_empty"
    rig.faults.put_load("X", "A1.in", 0, unreadable=True)
    rig.announce("T1")
    rig.do("A1.infeed", "reset")
    assert rig.do("A1.infeed", "reject", None, "?") == "done"
    assert rig.do("A1.infeed", "reject", None, "?") == "wrong_load"
    assert (rig.log, rig.plant.loads()) == ([("reject", "A1.reject", "X", 0, 1)], {"T1": "A1.in"})


def test_two_devices_cannot_handle_one_load():
    rig = Rig(("T1", "A1.in"))
    rig.send("A1.storage-lift", "pick", "A1.in", "T1")
    assert rig.do("A1.infeed", "reject", None, "T1") == "load_in_use"
    assert rig.plant.loads() == {"T1": "A1.storage-lift"}


def test_a_repeated_event_brings_no_load_even_after_the_first_has_left():
    rig = Rig()
    rig.announce("T1", stream="s", seq=5)
    rig.do("A1.infeed", "reject", None, "T1")
    rig.announce("T1", stream="s", seq=5)
    rig.announce("T2", stream="s", seq=3)
    rig.announce("T3", stream="new", seq=5)
    assert rig.last["A1.infeed"].loads == ("T2", "T3")


def test_an_event_too_old_to_be_remembered_counts_as_a_repeat():
    rig = Rig(("T1", "A1.in"))
    for seq in range(1, MAX_SEQS + 500):
        rig.announce("T1", stream="s", seq=seq)
    rig.announce("T2", stream="s", seq=7)
    assert rig.plant.loads() == {"T1": "A1.in"}


def test_only_an_accepted_store_of_a_new_load_at_an_infeed_brings_one():
    rig = Rig(("T1", "A1.1.1.L1"))
    rig.announce("T1")
    rig.announce("T2", "A1.1.2.L1")
    rig.announce("T2", "nowhere")
    rig.plant.event(Event("task.completed", "t", "store", "T2", "A1.in"), 0)
    rig.plant.event(Event("task.accepted", "t", "retrieve", "T2", "A1.in"), 0)
    assert rig.plant.loads() == {"T1": "A1.1.1.L1"}


def test_an_outfeed_reports_room_only_when_it_changes():
    rig = Rig(("T1", "A1.retrieval-lift"), ("T2", "A2.retrieval-lift"))
    rig.do("A1.retrieval-lift", "drop", "A1.out", "T1")
    rig.do("A2.retrieval-lift", "drop", "A2.out", "T2")
    assert rig.last["conveyor.merge-A2"].loads == ("T2",)
    rig.do("conveyor.merge-A2", "send", "S1.in", "T2")
    assert [s.room for s in rig.states if s.device == "A1.outfeed"] == [1000]
    assert [s.room for s in rig.states if s.device == "A2.outfeed"] == [2, 1, 2]


def test_a_sent_tote_rides_the_loop_and_arrives_by_itself():
    rig = Rig(("T1", "conveyor.in"))
    rig.send(ENTRY, "send", "S1.in", "T1")
    rig.wait(1)
    assert (rig.outcome(ENTRY), rig.plant.loads()) == ("done", {"T1": "conveyor.loop"})
    rig.settle()
    assert (rig.now, rig.last[STATION].loads, rig.last[MERGE].loads) == (11, ("T1",), ("T1",))
    assert rig.log == [("send", "S1.in", "T1", 0, 1)]


def test_a_tote_that_finds_its_line_full_goes_round_again():
    rig = Rig(("T1", "S1.in"), ("T2", "S1.in"), ("T3", "conveyor.in"))
    rig.send(ENTRY, "send", "S1.in", "T3")
    rig.wait(12)
    rig.do(MERGE, "send", "S1", "T1")
    assert (rig.now, rig.plant.loads()) == (11 + 20, {"T2": "S1.in", "T3": "S1.in"})


def test_two_merges_cannot_claim_the_last_place_on_the_loop():
    rig = Rig(*((f"T{n}", "conveyor.in") for n in (1, 2, 3)), ("T4", "A2.out"))
    for load in ("T1", "T2"):
        rig.send(ENTRY, "send", "conveyor.spur", load)
        rig.wait(1)
    rig.send(ENTRY, "send", "S1.in", "T3")
    assert rig.do("conveyor.merge-A2", "send", "S1.in", "T4") == "no_room"


@pytest.mark.parametrize(
    ("device", "line", "to", "outcome"),
    [
        ("conveyor.exit", "conveyor.spur", "conveyor.out", "done"),
        (MERGE, "S1.in", "conveyor.out", "out_of_reach"),
        (ENTRY, "conveyor.in", "A1.in", "out_of_reach"),
        ("A2.infeed", "A2.in", "S1.in", "unsupported"),
    ],
)
def test_a_tote_is_sent_only_to_a_line_on_the_loop_or_the_exit_at_hand(device, line, to, outcome):
    rig = Rig(("T1", line))
    assert rig.do(device, "send", to, "T1") == outcome
    assert rig.plant.loads() == ({} if outcome == "done" else {"T1": line})


@pytest.mark.parametrize(("sku", "asked", "taken"), [("A", 2, 2), ("A", 8, 5), ("B", 2, 0)])
def test_a_picker_takes_no_more_than_the_tote_really_holds(sku, asked, taken):
    rig = Rig(("T1", "S1.in", "A", 5))
    rig.do(STATION, "take", None, "T1", sku=sku, quantity=asked, order="o1")
    assert (rig.last[STATION].taken, rig.plant.quantity("T1")) == (taken, 5 - taken)
    assert rig.moves == [Move(STATION, "take", "S1.in", "T1", 0, 4 + asked / 2, sku, "o1", taken)]


def test_taken_is_shown_until_the_next_command():
    rig = Rig(("T1", "S1.in", "A", 5), ("T2", "S1.in"))
    rig.do(STATION, "take", None, "T1", quantity=2)
    rig.do(MERGE, "send", "S1", "T1")
    state = rig.last[STATION]
    assert (state.loads, state.status, state.taken) == (("T2",), "done", 2)
    rig.do(STATION, "reset")
    assert rig.last[STATION].taken is None


def test_a_tote_cannot_be_sent_away_during_a_take():
    rig = Rig(("T1", "S1.in", "A", 5))
    rig.send(STATION, "take", None, "T1", quantity=2)
    assert rig.do(MERGE, "send", "A2.in", "T1") == "load_in_use"
    assert rig.last[STATION].taken == 2
