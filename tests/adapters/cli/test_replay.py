"""The lines here are spelled out, so they also hold version 1 of the format still."""

import gc
import json
import tomllib

import pytest

from adapters.cli.endings import Mistake
from adapters.cli.recording import replay as command
from adapters.cli.recording.shift import Shift
from adapters.cli.recording.work import RecordedWork
from adapters.files.reading import NO_FLAGS
from adapters.files.recording import read_entries, read_header
from tests.fixtures.aisle import SITE, delivered, read_moves
from tests.sites import with_stations
from wcs.protocol.events import iso_time

START_UNIX_S = 1_772_442_000
SKEW_S = 500  # of the controller's clock
NORTH = tomllib.loads(SITE) | {"strategy": "baseline"}
SHOP = with_stations("baseline").model_dump(mode="json", exclude_unset=True)


def message(at, topic, **fields):
    return {"at": at, "kind": "message", "topic": topic, "text": json.dumps(fields)}


def retrieve(at, id, load, **more):
    return message(at, "tasks", id=id, type="retrieve", load=load, **more)


def event(at, seq, type, id, kind="retrieve", happened=None, **more):
    time = iso_time(START_UNIX_S + SKEW_S + (at if happened is None else happened))
    return message(
        at, "events", stream="s", seq=seq, time=time, type=type, id=id, kind=kind, **more
    )


def step(at, device, seq, taken=None, **fields):
    return [
        message(at, f"devices/{device}/command", epoch=1, boot="b", seq=seq, **fields),
        message(
            at + 1, f"devices/{device}/state", boot="b", n=1, seq=seq, status="done", taken=taken
        ),
    ]


def opening(*work, **loads):
    listed = [
        {"id": id, **({"location": at} if isinstance(at, str) else at)} for id, at in loads.items()
    ]
    return {"at": 0.1, "kind": "opening", "loads": listed, "work": work}


@pytest.fixture
def save(tmp_path):
    def save(lines, site=NORTH, speed=1):
        header = {"format": "wcs-recording", "version": 1, "started": iso_time(START_UNIX_S)}
        lines = [header | {"speed": speed, "site": site}, *lines, {"at": 100, "kind": "end"}]
        (path := tmp_path / "shift.jsonl").write_text("\n".join(map(json.dumps, lines)))
        return path

    return save


@pytest.fixture
def replay(save, tmp_path, capsys):
    def replay(*lines, site=NORTH, other=None, stock=None, page=None):
        if other:
            (tmp_path / "other.toml").write_text(other)
        other = other and str(tmp_path / "other.toml")
        command.run(
            save(lines, site),
            other,
            None,
            stock,
            NO_FLAGS,
            ["baseline"],
            0,
            tmp_path / "moves",
            True,
            page,
        )
        report = json.loads(capsys.readouterr().out)
        return report | {"notes": "\n".join(report["notes"]), **report["strategies"]}

    yield replay
    gc.unfreeze()


def test_repeats_and_malformed_messages_are_left_out_of_both_columns(replay, tmp_path):
    report = replay(
        opening(T1="A1.1.1.L1"),
        retrieve(1, "old", "T0"),
        event(1, 3, "task.accepted", "old", happened=-90, load="T0"),
        event(1, 4, "task.completed", "old", happened=-60, load="T0"),
        retrieve(2, "r1", "T1"),
        event(2, 10, "task.accepted", "r1", load="T1"),
        retrieve(3, "r1", "T1"),
        event(3, 10, "task.accepted", "r1", happened=2, load="T1"),
        {"at": 4, "kind": "message", "topic": "tasks", "base64": "/w=="},
        event(4, 11, "task.rejected", None, None, reason="malformed"),
        {"at": 5, "kind": "message", "topic": "events", "text": "{"},
        event(22, 12, "task.completed", "r1", load="T1", cycle_s=20),
    )
    for column in (report["recorded"], report["baseline"]):
        assert (column["tasks_completed"], column["tasks_rejected"]) == (1, 0)
    assert report["recorded"]["retrieve"]["mean_s"] == 20
    assert "Repeated messages, left out: 2" in report["notes"]
    assert "Malformed messages, left out: 1" in report["notes"]
    assert read_moves(tmp_path / "moves")[0]["start"] == pytest.approx(2)


def test_a_rejected_id_may_be_sent_again_and_cancels_are_passed_on(replay):
    report = replay(
        opening(T1="A1.3.8.L1"),
        retrieve(1, "r9", "T9"),
        event(3, 1, "task.rejected", "r9", reason="unknown_load"),
        message(10, "tasks", id="s9", type="store", load="T9"),
        event(10, 2, "task.accepted", "s9", "store", load="T9", location="A1.in"),
        retrieve(11, "r9", "T9"),
        retrieve(12, "r1", "T1"),
        message(12.1, "tasks", id="c1", type="cancel", target="r1"),
    )
    counts = [report["baseline"][f"tasks_{end}"] for end in ("rejected", "completed", "cancelled")]
    assert counts == [1, 3, 1]


def test_due_times_follow_the_controllers_clock_and_the_speed_that_events_show(save):
    lines = [
        retrieve(2, "r1", "T1", due=iso_time(START_UNIX_S + SKEW_S + 30)),
        event(2, 1, "task.accepted", "r1", load="T1"),
        event(4, 2, "task.completed", "r1", load="T1", cycle_s=20),
    ]
    shift = Shift(read_header(path := save(lines)), read_entries(path))
    [item] = RecordedWork(shift, with_stations()).requests
    assert (item.at_s, item.due_s) == pytest.approx((20, 300))
    assert "events show 10" in shift.notes[0]


def test_work_in_flight_at_the_start_is_begun_afresh(replay, tmp_path):
    report = replay(
        opening(
            {"topic": "task", "request": {"id": "r1", "type": "retrieve", "load": "T1"}},
            {"topic": "task", "request": {"id": "s2", "type": "store", "load": "T2"}},
            T1="A1.shuttle-1",
            T2="A1.1.in",
            T3="missing",
        ),
        event(0.05, 1, "task.completed", "r4", load="T4", location="A1.out", cycle_s=30),
    )
    assert report["baseline"]["tasks_completed"] == 3
    assert delivered(tmp_path / "moves") == ["T1", "T4"]
    assert "1 load as the controller gave them, and 1 that only the traffic" in report["notes"]


def test_an_open_order_asks_only_for_what_was_left(replay):
    request = {"id": "o1", "lines": [{"sku": "MUG", "quantity": 5}]}
    so_far, in_all = ([{"sku": "MUG", "ordered": 5, "picked": n}] for n in (2, 5))
    tote = {"location": "S1.in", "sku": "MUG", "quantity": 9}
    report = replay(
        opening({"topic": "order", "request": request, "lines": so_far}, T1=tote),
        event(9, 1, "order.completed", "o1", "order", lines=in_all, cycle_s=300),
        site=SHOP,
    )
    assert report["recorded"]["units_picked"] == report["baseline"]["units_picked"] == 3
    assert report["recorded"]["order"]["mean_s"] == 9


def test_with_no_opening_the_stock_is_what_the_traffic_implies(replay, tmp_path):
    lines = [{"sku": "MUG", "ordered": 4, "picked": 4}]
    report = replay(
        event(1, 1, "order.accepted", "o1", "order"),  # it came over HTTP
        *step(2, "A1.shuttle-2", 1, op="pick", location="A1.2.7.R1", load="T1"),
        *step(9, "S1.station", 1, 4, op="take", location="S1.in", load="T1", sku="MUG", order="o1"),
        event(10, 2, "order.completed", "o1", "order", lines=lines, cycle_s=9),
        message(20, "orders", id="o2", lines=[{"sku": "PEN", "quantity": 7}]),
        site=SHOP,
    )
    assert (report["stock"], report["recorded"]["unfinished"]) == ("derived", 1)
    assert report["baseline"]["units_picked"] == 11
    assert ("T1", "A1.2.7.R1") in {
        (m["load"], m["location"]) for m in read_moves(tmp_path / "moves")
    }


def test_a_stock_file_stands_in_for_the_recorded_one(replay, tmp_path):
    (stock := tmp_path / "stock.csv").write_text("load,location\nT1,A1.2.5.R1\n")
    report = replay(opening(T1="A1.1.1.L1"), retrieve(1, "r1", "T1"), stock=stock)
    assert (report["stock"], read_moves(tmp_path / "moves")[0]["location"]) == ("file", "A1.2.5.R1")


def test_another_layout_gets_the_stock_and_the_work_placed_again(replay):
    report = replay(
        opening(T1="A1.3.8.L2", T2="A1.1.1.L1"),
        retrieve(1, "r1", "T1", to="A1.out"),
        message(2, "tasks", id="s9", type="store", load="T9", aisle="A1"),
        other=SITE.replace('"A1"', '"B1"'),
    )
    assert report["baseline"]["tasks_completed"] == 2
    assert "without their slot here: 2" in report["notes"]
    assert "no longer bound to A1, A1.out: 2" in report["notes"]


def test_a_layout_too_small_for_the_stock_is_refused(replay):
    loads = {f"T{n}": f"A1.1.{n}.L1" for n in range(1, 9)}
    with pytest.raises(Mistake, match="no room for the tote"):
        replay(opening(**loads), retrieve(1, "r1", "T1"), other=SITE.replace("ns = 8", "ns = 1"))


def test_a_dispenser_line_is_restocked_afresh_and_needs_no_loads(replay):
    line = {"id": "L1", "skus": [{"sku": "GUM", "mode": "low_volume"}]}
    report = replay(
        message(1, "orders", id="o1", lines=[{"sku": "GUM", "quantity": 30}]),
        message(20, "tasks", id="x1", type="restock", target="L1-r9", quantity=25),
        event(20, 1, "task.accepted", "x1", "restock", target="L1-r9"),
        event(20, 2, "restock.completed", "L1-r9", "channel", quantity=25),
        site={"name": "north", "dispenser_lines": [line]},
    )
    assert report["recorded"]["dispensers"]["channel_restocks"] == 1
    assert (report["baseline"]["units_picked"], report["baseline"]["reasons"]) == (30, {})


def test_a_lot_that_was_on_hold_at_the_start_can_be_released(replay):
    tote = {"location": "A1.1.1.L2", "sku": "pen", "quantity": 5, "lot": "X", "held": True}
    result = replay(
        opening(T1=tote),
        message(1, "tasks", id="free", type="release", lot="X"),
        event(1.1, 1, "task.accepted", "free", "release"),
        event(1.1, 2, "task.completed", "free", "release"),
        message(5, "orders", id="o", lines=[{"sku": "pen", "quantity": 2}]),
        site=SHOP,
    )
    assert result["strategies"]["baseline"]["units_picked"] == 2


def test_the_page_sets_the_simulation_beside_what_was_recorded(replay, tmp_path):
    replay(
        opening(T1="A1.1.1.L1"),
        retrieve(2, "r1", "T1"),
        event(2, 1, "task.accepted", "r1", load="T1"),
        event(52, 2, "task.completed", "r1", load="T1", cycle_s=50),
        page=tmp_path / "shift.html",
    )
    text = (tmp_path / "shift.html").read_text(encoding="utf-8")
    for words in ("against 50\xa0s as recorded", "<th>recorded</th>", "as the controller gave"):
        assert words in text


def test_the_recording_is_never_written_over(replay, tmp_path):
    with pytest.raises(Mistake, match=r"shift\.jsonl is an input"):
        replay(retrieve(2, "r1", "T1"), page=tmp_path / "shift.jsonl")
