"""A second controller is started beside the first."""

import asyncio
import time

import pytest

from tests.end_to_end.north import serve, start, story, untroubled
from tests.fixtures.aisle import TASKS, delivered
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import until

pytestmark = pytest.mark.parametrize("broker", ["embedded"], indirect=True)

COMMANDS = "devices/A1.shuttle-1/command"


async def test_second_controller_on_one_store_is_refused_and_disturbs_nothing(wcs, broker):
    async with plain_client(broker.address, "north", "events", "status") as wms:
        await start(wcs, broker, 500)
        refusal = await asyncio.to_thread(serve(wcs, broker, 500).mistake)
        assert "north.db is in use by another controller" in refusal
        await wms.publish("tasks", TASKS[2])
        await wms.hear("events", type="task.completed")
    assert story(wms.heard("events")) == untroubled(TASKS[2:])
    assert len({(status["state"], status["epoch"]) for status in wms.heard("status")}) == 1


async def test_controller_with_another_store_supersedes_the_first(wcs, broker, tmp_path):
    async with plain_client(broker.address, "north", "events", "status", COMMANDS) as wms:
        first = await start(wcs, broker, 500)
        old = await wms.hear("status", state="ready")
        await until(lambda: time.time() > old["epoch"] + 1)
        second = serve(wcs, broker, 500, "--store", "other.db")
        new = int(await second.says(r'"epoch": (\d+)'))
        await wms.hear("status", state="ready", epoch=new)
        await wms.publish("tasks", TASKS[2])
        done = await wms.hear("events", type="task.completed")
        assert await asyncio.to_thread(first.wait) == 1
    assert "taken over the site" in first.stderr
    assert "Traceback" not in first.stderr
    assert new > old["epoch"]
    assert {c["epoch"] for c in wms.heard(COMMANDS) if c.get("load") == "T3"} == {new}
    assert delivered(tmp_path / "moves.jsonl") == ["T3"]
    async with plain_client(broker.address, "north", "status") as latecomer:
        await latecomer.hear("status", state="ready", epoch=new, stream=done["stream"])
