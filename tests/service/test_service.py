import asyncio

import pytest

from tests.service.rig import (
    MemoryLink,
    fill_disk,
    free_disk,
    retrieve,
    running,
    store_task,
    until,
)
from wcs.protocol.devices import State
from wcs.protocol.events import Status
from wcs.protocol.work import Line, NewOrder
from wcs.service.answers import Unavailable
from wcs.service.inbox import LARGE_LINES
from wcs.service.store import Superseded


async def test_task_runs_to_its_end_and_the_service_leaves_nothing_behind():
    seen = []
    async with running() as rig:
        rig.service.subscribe(seen.extend)
        rig.link.post(retrieve("t1", "T1"))
        await until(lambda: rig.link.heard("task.completed", "t1"))
    assert [(e.seq, e.type) for e in seen] == [(1, "task.accepted"), (2, "task.completed")]
    assert rig.link.events == seen
    assert rig.link.acked == ["t1"]
    assert [status.state for status in rig.link.statuses] == ["ready", "offline"]
    assert set(rig.link.plant.loads()) == {"T2", "T/3"}
    assert asyncio.all_tasks() == {asyncio.current_task()}


async def test_nothing_leaves_while_the_store_fails_and_all_does_after():
    async with running() as rig:
        link = rig.link
        await until(lambda: all(d.record.boot for d in rig.service.controller.devices.values()))
        fill_disk(rig.store)
        link.post(retrieve("t1", "T1"))
        await until(lambda: link.statuses[-1].state == "stalled")
        commands = len(link.commands)
        link.post(retrieve("t2", "T2"))
        await asyncio.sleep(0.3)
        assert "readonly" in link.statuses[-1].detail
        assert (link.acked, link.events, len(link.commands)) == ([], [], commands)
        assert "t2" not in rig.service.controller.tasks

        free_disk(rig.store)
        await until(
            lambda: link.heard("task.completed", "t1") and link.heard("task.completed", "t2")
        )
        assert [event.seq for event in link.events] == [1, 2, 3, 4]
        assert [status.state for status in link.statuses] == ["ready", "stalled", "ready"]


async def test_stalled_service_can_be_stopped():
    async with running() as rig:
        fill_disk(rig.store)
        rig.link.post(retrieve("t1", "T1"))
        await until(lambda: rig.service.presence.store_trouble)
    assert (rig.link.acked, rig.link.statuses[-1].state) == ([], "offline")


async def test_caller_that_waits_is_told_when_the_service_ends():
    async with running() as rig:
        held = asyncio.create_task(rig.service.submit(retrieve("t1", "N1")))
        await asyncio.sleep(0)
    with pytest.raises(Unavailable, match="stopping"):
        await held


async def test_work_and_events_survive_an_abrupt_end(tmp_path):
    link = MemoryLink()
    async with running(tmp_path / "site.db", link) as rig:
        link.post(retrieve("t1", "T1"))
        await until(lambda: any(command.op == "drop" for command in link.commands))
        rig.running.cancel()
        await asyncio.wait([rig.running])
    async with running(tmp_path / "site.db", link):
        await until(lambda: link.heard("task.completed", "t1"))
    assert link.events[0] == link.events[1]
    assert [event.seq for event in link.events] == [1, 1, 2]
    assert link.statuses[-1].epoch > link.statuses[0].epoch


async def test_reconnect_brings_the_status_and_recent_events_again():
    async with running() as rig:
        rig.link.plant_runs = False
        accepted = await rig.service.submit(retrieve("t1", "T1"))
        rig.link.disconnect()
        with pytest.raises(Unavailable, match="the cable is out"):
            await rig.service.submit(retrieve("t2", "T2"))
        rig.link.connect()
        await until(lambda: len(rig.link.events) == 2)
        assert rig.link.events == [accepted, accepted]
        assert [status.state for status in rig.link.statuses] == ["ready", "ready"]


async def test_device_is_answered_ahead_of_a_flood_of_tasks():
    async with running() as rig:
        link, shuttle = rig.link, rig.service.controller.devices["A1.shuttle-1"].record
        await until(lambda: shuttle.boot)
        link.plant_runs = False
        await rig.service.submit(retrieve("t1", "T1"))
        picking = shuttle.seq
        for n in range(3000):
            link.post(store_task(f"s{n}", f"N{n}"))
        link.plant.advance(link.plant.now_s + 30)
        while shuttle.seq == picking:  # noqa: ASYNC110
            await asyncio.sleep(0)
        assert len(link.acked) < 100
        await until(lambda: len(link.acked) == 3000)


async def test_held_request_and_its_rival_each_get_their_own_answer():
    async with running() as rig:
        held = asyncio.create_task(rig.service.submit(retrieve("t1", "N1")))
        rival = asyncio.create_task(rig.service.submit(retrieve("t1", "N2")))
        assert (await rival).type == "task.rejected"
        await rig.service.submit(store_task("t2", "N1"))
        assert (await held).type == "task.accepted"


async def test_older_controllers_will_is_published_over():
    async with running() as rig:
        (ready,) = rig.link.statuses
        rig.link.receiver.on_status(ready)
        rig.link.receiver.on_status(Status("offline", ready.epoch - 1, ready.stream))
        assert rig.link.statuses == [ready, ready]


@pytest.mark.parametrize("witness", ["status", "device"])
async def test_higher_epoch_ends_the_service_without_taking_more_work(witness):
    with pytest.raises(Superseded, match="taken over"):
        async with running() as rig:
            epoch = rig.service.marks.epoch + 1
            if witness == "status":
                rig.link.receiver.on_status(Status("ready", epoch, "other"))
            else:
                rig.link.receiver.on_state(State("new", 1, epoch, device="A1.shuttle-1"))
            rig.link.post(retrieve("t1", "T1"))
            await asyncio.wait([rig.running], timeout=20)
    assert (rig.link.acked, rig.link.events) == ([], [])
    assert "taken over" in rig.link.statuses[-1].detail


async def test_broken_listener_stops_nothing():
    async with running() as rig:
        rig.service.subscribe(lambda events: 1 / 0)
        rig.link.post(retrieve("t1", "T1"))
        await until(lambda: rig.link.heard("task.completed", "t1"))


async def test_requests_behind_a_large_order_are_accepted_after_the_rest():
    async with running() as rig:
        rig.link.post(NewOrder(id="o", lines=[Line(sku="MUG", quantity=1)] * LARGE_LINES))
        rig.link.post(store_task("t", "N1"))
        await until(lambda: rig.link.acked == ["o", "t"])
