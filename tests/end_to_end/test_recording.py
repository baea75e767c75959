import asyncio
import sys

import pytest

from adapters.cli.recording.record import Recorder
from adapters.files.recording import RecordingWriter, read_entries
from adapters.files.recording_lines import Message
from tests.adapters.files.test_recording import HEADER
from tests.fixtures.aisle import TASKS, delivered
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import meanwhile, until
from tests.sites import one_aisle

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def texts(path):
    return [entry.text or "" for entry in read_entries(path) if isinstance(entry, Message)]


@pytest.mark.parametrize("broker", ["embedded"], indirect=True)
async def test_a_killed_recording_replays_from_the_controllers_stock(wcs, broker, tmp_path):
    site = tmp_path / "north.toml"
    site.write_text(f'strategy = "baseline"\n{site.read_text()}')
    live = ("--speed", 100, "--broker", broker.address)
    plant = wcs("emulate", site, "--stock", "stock.csv", *live)
    serve = wcs("serve", site, "--stock", "stock.csv", "--port", 0, *live)
    url = await serve.says(r"http://127\.0\.0\.1:\d+")
    record = wcs("record", site, file := tmp_path / "shift.jsonl.gz", "--url", url, *live)
    await plant.says("emulating")
    await record.says("3 loads")
    async with plain_client(broker.address, "north") as wms:
        for task in TASKS:
            await wms.publish("tasks", task)
    await until(lambda: sum("task.completed" in text for text in texts(file)) >= len(TASKS))
    record.popen.kill()
    assert "lost the broker" not in serve.stderr

    report = await asyncio.to_thread(wcs("replay", file, "--moves", "moves", "--json").json)
    assert report["stock"] == "recorded"
    assert any("cut off" in note for note in report["notes"])
    assert report["recorded"]["tasks_completed"] == 3
    assert report["strategies"]["baseline"]["tasks_completed"] == 3
    assert delivered(tmp_path / "moves") == ["T1", "T3"]


async def test_recording_goes_on_after_the_broker_restarts(broker, tmp_path, nowhere, capsys):
    def kinds():
        return [entry.kind for entry in read_entries(file)]

    with RecordingWriter(file := tmp_path / "shift.jsonl", HEADER) as writer:
        recorder = Recorder(one_aisle(), writer)
        url = f"http://127.0.0.1:{nowhere.port}"
        async with meanwhile(recorder.record(str(broker.address), url, None)):
            await until(lambda: "Recording" in capsys.readouterr().err)
            await broker.stop()
            await broker.start()
            await until(lambda: "reconnected" in kinds())
            async with plain_client(broker.address, "test") as wms:
                await wms.publish("tasks", b"\xff{")
            await until(lambda: "message" in kinds())
    assert kinds() == ["disconnected", "reconnected", "message"]
    assert list(read_entries(file))[-1].payload == b"\xff{"
