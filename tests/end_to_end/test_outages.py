"""The broker or the WMS is away, or the broker holds something stale."""

import asyncio
import json

import aiomqtt
import pytest

from adapters.files.tasks import read_tasks
from adapters.mqtt.wms import Wms
from tests.end_to_end.north import replay, start, story, untroubled, web_of
from tests.fixtures.aisle import SITE, TASKS, delivered, read_moves
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import LIMIT_S, until
from wcs.protocol.work import RetrieveTask, Scheduled, StoreTask


@pytest.mark.parametrize("broker", ["embedded"], indirect=True)
async def test_old_retained_states_are_not_believed(wcs, broker, tmp_path):
    # Believed, either would end the controller or put T1 on the shuttle.
    stale = {"boot": "old", "n": 9, "seq": 7, "mode": "auto", "status": "done", "loads": ["T1"]}
    async with plain_client(broker.address, "north", "events") as wms:
        for device, epoch in [("A1.shuttle-1", 2**40), ("A1.shuttle-2", 1)]:
            state = stale | {"epoch": epoch, "location": "A1.3.4.L2", "fault": None}
            await wms.publish(f"devices/{device}/state", state, retain=True)
        await wms.publish("status", {"state": "ready", "epoch": 1, "stream": "old"}, retain=True)
        await start(wcs, broker, 500)
        for task in TASKS:
            await wms.publish("tasks", task)
        for task in TASKS:
            await wms.hear("events", type="task.completed", id=task["id"])
        assert story(wms.heard("events")) == untroubled()
    async with plain_client(broker.address, "north", "status") as latecomer:
        assert (await latecomer.hear("status"))["stream"] == wms.heard("events")[0]["stream"]
    assert delivered(tmp_path / "moves.jsonl") == ["T1", "T3"]


async def test_wms_that_was_offline_for_an_hour_gets_every_event(wcs, broker, tmp_path):
    def session():
        address = broker.address
        return aiomqtt.Client(address.host, address.port, identifier="wms", clean_session=False)

    async with session() as wms:
        await wms.subscribe("wcs/v1/north/events", qos=1)
    controller = await start(wcs, broker, 4000)
    # More events than the 1,000 that Mosquitto keeps unless it is told otherwise.
    work = [Scheduled(0, StoreTask(id=f"twin-{n}", load="T2")) for n in range(1100)]
    for n in range(13):
        work.append(Scheduled(300 * n, StoreTask(id=f"in-{n}", load=f"N{n}")))
        work.append(Scheduled(300 * n + 150, RetrieveTask(id=f"out-{n}", load=f"N{n}")))
    async with Wms(broker.address, "north") as other_sender, asyncio.timeout(LIMIT_S):
        await other_sender.follow(work, 4000)
    assert read_moves(tmp_path / "moves.jsonl")[-1]["end"] > 3600

    async with await web_of(controller) as web:
        replayed = await replay(web)
    assert [event["seq"] for event in replayed] == list(range(1, len(replayed) + 1))
    assert len({event["id"] for event in replayed if event["type"] == "task.rejected"}) == 1100
    assert sum(event["type"] == "task.completed" for event in replayed) == 26
    heard = {}
    async with session() as wms, asyncio.timeout(LIMIT_S):
        async for message in wms.messages:
            event = json.loads(message.payload)
            heard[event["seq"]] = event
            if len(heard) == len(replayed):
                break
    assert heard == {event["seq"]: event for event in replayed}


@pytest.mark.parametrize("broker", ["mosquitto"], indirect=True)
async def test_broker_down_for_minutes_is_held_against_no_device(wcs, broker, tmp_path):
    timing = "[timing]\nheartbeat = 0.2\nsilence = 4.0\nstep_margin = 4.0\n"
    (tmp_path / "north.toml").write_text(SITE + timing)
    controller = await start(wcs, broker, 60)
    async with plain_client(broker.address, "north", "events") as wms:
        for task in TASKS:
            await wms.publish("tasks", task)
        await wms.hear("events", type="task.accepted", id="out-3")
    await broker.stop()
    await controller.says("lost the broker")
    async with await web_of(controller) as web:
        unready = await web.get("/readyz")
        assert (unready.status_code, "broker" in unready.text) == (503, True)
        await asyncio.sleep(4.5)  # longer than a device may be silent, or a step late
        await broker.start()
        await until(lambda: delivered(tmp_path / "moves.jsonl") == ["T1", "T3"])
        async with Wms(broker.address, "north") as wms, asyncio.timeout(LIMIT_S):
            await wms.follow(read_tasks(tmp_path / "tasks.jsonl"), 1000)
        assert story(await replay(web)) == untroubled()
        assert (await web.get("/readyz")).status_code == 200
