"""The stores under the real commands."""

import signal
import sys

import httpx
import pytest

from tests.fixtures.aisle import SITE, STOCK, TASKS, delivered, read_moves
from tests.fixtures.client import plain_client
from tests.fixtures.postgres import PASSWORD

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

NORTH = ("north.toml", "--stock", "stock.csv", "--speed", 200)


async def probe(url):
    async with httpx.AsyncClient(trust_env=False) as http:
        return await http.get(url)


@pytest.mark.parametrize("broker", ["mosquitto"], indirect=True)
async def test_standby_takes_over_from_a_frozen_controller_which_then_moves_nothing(
    wcs, broker, url, server, tmp_path
):
    serve = ("serve", *NORTH, "--port", 0, "--store", url, "--broker", broker.address)
    plant = wcs("emulate", *NORTH, "--moves", "moves.jsonl", "--broker", broker.address)
    active = wcs(*serve)
    await active.says("serving")
    await plant.says("emulating")
    topics = ("events", "status", "devices/+/command")
    async with plain_client(broker.address, "north", *topics) as wms:
        first = await wms.hear("status", state="ready")
        standby = wcs(*serve)
        http = await standby.says(r"(http://[\d.:]+).*standing by")
        assert (await probe(f"{http}/healthz")).status_code == 200
        ready = await probe(f"{http}/readyz")
        assert (ready.status_code, ready.json()["detail"][:12]) == (503, "Standing by:")
        await wms.publish("tasks", TASKS[0])
        await wms.hear("events", type="task.completed", id="in-9")
        assert wms.heard("status") == wms.heard("status", state="ready", epoch=first["epoch"])

        await wms.publish("tasks", TASKS[1])
        await wms.hear("events", type="task.accepted", id="out-1")
        active.popen.send_signal(signal.SIGSTOP)
        await wms.publish("tasks", TASKS[2])
        for task in TASKS:
            await wms.hear("events", type="task.completed", id=task["id"])
        second = wms.heard("status", state="ready")[-1]
        assert second["epoch"] > first["epoch"] and second["stream"] == first["stream"]

        active.popen.send_signal(signal.SIGCONT)
        assert active.wait() == 1
        assert "taken over" in active.stderr and "Traceback" not in active.stderr

        server.stop()
        stalled = await wms.hear("status", state="stalled", epoch=second["epoch"])
        assert f"127.0.0.1:{server.port}" in stalled["detail"]
        await wms.publish("tasks", {"id": "out-9", "type": "retrieve", "load": "T9"})
        server.start()
        done = await wms.hear("events", type="task.completed", id="out-9")
        assert {event["seq"] for event in wms.heard("events")} >= set(range(1, done["seq"] + 1))
        assert (await probe(f"{http}/readyz")).json()["epoch"] == second["epoch"]
    assert delivered(tmp_path / "moves.jsonl") == ["T1", "T3", "T9"]
    assert not wms.heard("events", type="alarm.raised"), read_moves(tmp_path / "moves.jsonl")
    assert PASSWORD not in active.stderr + standby.stderr + stalled["detail"]


async def test_running_store_is_backed_up_restored_and_exported_and_a_misfit_refused(wcs, tmp_path):
    await wcs("serve", *NORTH, "--port", 0, "--broker-port", 0).says("serving")
    assert wcs("backup", "north.db", "monday").wait() == 0
    assert wcs("restore", "monday", "new.db").wait() == 0
    (tmp_path / "small.toml").write_text(SITE.replace("columns = 8", "columns = 3"))
    misfit = wcs("serve", "small.toml", "--store", "new.db", "--port", 0, "--broker-port", 0)
    export = wcs("export", "north.db")
    assert export.wait() == 0
    assert [row.rstrip(",") for row in export.stdout.split()[1:]] == STOCK.split()[1:]
    assert "A1.3.4.L2 holds T1, and is gone; A1.3.4.L1 holds T2" in misfit.mistake()
