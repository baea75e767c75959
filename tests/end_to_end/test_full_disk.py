import sys

import pytest

from tests.end_to_end.north import replay, start, story, untroubled, web_of
from tests.fixtures.aisle import TASKS, delivered
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import until

resource = pytest.importorskip("resource")

COMMANDS, STATES = "devices/A1.shuttle-1/command", "devices/A1.shuttle-1/state"
ROOM = 0  # bytes in a file, so the log cannot be written either


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
@pytest.mark.parametrize("broker", ["embedded"], indirect=True)
async def test_full_disk_stops_all_work_aloud_and_loses_none(wcs, broker, tmp_path):
    controller = await start(wcs, broker, 50)
    pid, before, during = controller.popen.pid, TASKS[2], TASKS[0]
    async with (
        plain_client(broker.address, "north", "events", "status", COMMANDS, STATES) as wms,
        await web_of(controller) as web,
    ):
        await wms.publish("tasks", before)
        await wms.hear(COMMANDS, op="pick")
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (ROOM, limits[1]))
        await wms.publish("tasks", during)
        stalled = await wms.hear("status", state="stalled")
        assert "north.db" in stalled["detail"]
        unready = await web.get("/readyz")
        assert (unready.status_code, unready.json()["detail"]) == (503, stalled["detail"])
        assert (await web.post("/api/v1/tasks", json=TASKS[1])).status_code == 503

        states = len(wms.heard(STATES))
        await until(lambda: len(wms.heard(STATES)) > states)
        commands, states = wms.heard(COMMANDS), len(wms.heard(STATES))
        await until(lambda: len(wms.heard(STATES)) > states)
        assert wms.heard(COMMANDS) == commands
        assert wms.heard("events", id=during["id"]) == []

        resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
        for task in (before, during):
            await wms.hear("events", type="task.completed", id=task["id"])
        assert wms.heard("status")[-1]["state"] == "ready"
        assert (await web.get("/readyz")).status_code == 200
        assert story(await replay(web)) == untroubled([before, during])
    assert delivered(tmp_path / "moves.jsonl") == ["T3"]
