import sys

import pytest

from tests.fixtures.aisle import SITE, delivered, read_moves

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SPEED = ("--speed", 200)
NORTH = ("north.toml", "--stock", "stock.csv", *SPEED)
SHUTTLE = "A1.shuttle-1"


@pytest.mark.parametrize("broker", ["embedded"], indirect=True)
async def test_a_shuttle_in_a_process_of_its_own_works_among_emulated_devices(
    wcs, broker, tmp_path
):
    (tmp_path / "north.toml").write_text(SITE.replace("shuttles = 2", "shuttles = 1"))
    at = ("--broker", broker.address)
    one = wcs("emulate", *NORTH, *at, "--only", SHUTTLE, "--moves", "one.jsonl")
    rest = wcs("emulate", *NORTH, *at, "--except", SHUTTLE, "--moves", "rest.jsonl")
    serve = wcs("serve", *NORTH, *at, "--port", 0)
    for process, word in ((one, "emulating"), (rest, "emulating"), (serve, "serving")):
        await process.says(word)
    report = wcs("send", "north.toml", "tasks.jsonl", *SPEED, *at, "--json").json()
    assert (report["tasks_completed"], report["unfinished"]) == (3, 0)

    own, others = read_moves(tmp_path / "one.jsonl"), read_moves(tmp_path / "rest.jsonl")
    assert {move["device"] for move in own} == {SHUTTLE}
    assert SHUTTLE not in {move["device"] for move in others}
    assert delivered(tmp_path / "rest.jsonl") == ["T1", "T3"]
    # It rode the emulated lift to fetch T1, and both logs keep one clock.
    drops = sorted((m for m in own + others if m["op"] == "drop"), key=lambda m: m["end"])
    story = [(move["load"], move["location"]) for move in drops]
    way = [(SHUTTLE, "A1.3.transfer"), ("T1", "A1.3.out"), ("T1", "A1.out")]
    assert sorted(way, key=story.index) == way
    assert "warning" not in one.stderr + rest.stderr


def test_an_unknown_device_is_a_mistake_that_names_the_nearest(wcs, nowhere):
    said = wcs("emulate", "north.toml", "--broker", nowhere, "--except", "A1.shutle-1").mistake()
    assert f"The nearest is {SHUTTLE}." in said
