import asyncio
import json
from types import SimpleNamespace

import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosedError

from adapters.web.room import equipment
from adapters.web.room.kinds import aisles
from adapters.web.room.shift import Shift
from tests.control.world import World
from tests.sites import one_aisle, stock
from wcs.protocol.events import Event


def feed(http):
    return connect(f"ws://{http.base_url.netloc.decode()}/room/feed", proxy=None)


async def pushed(socket, topic, condition=lambda data: True):
    async with asyncio.timeout(60):
        while True:
            topics = json.loads(await socket.recv())["topics"]
            if topic in topics and condition(topics[topic]):
                return topics[topic]


async def test_change_is_pushed_and_what_has_not_changed_is_not(http):
    async with feed(http) as socket:
        await socket.send('["alarms"]')
        assert (await pushed(socket, "alarms"))["stops"] == []
        heartbeat = json.loads(await socket.recv())
        assert (heartbeat["topics"], heartbeat["status"]["trouble"]) == ({}, None)
        await http.post("/api/v1/verbs/pause", json={"by": "ana", "target": "site"})
        assert (await pushed(socket, "alarms"))["stops"] == [["paused", "site", "ana"]]


async def test_search_follows_a_task_from_acceptance_to_its_slot(http):
    await http.post("/api/v1/tasks", json={"id": "a/b", "type": "store", "load": "N1"})
    async with feed(http) as socket:
        await socket.send('["find/a/b"]')
        found = await pushed(socket, "find/a/b", lambda it: it["task"]["stage"] == "completed")
    story = [text for _, text in found["task"]["timeline"]]
    assert (story[0], *story[-2:]) == ("Accepted", f"At {found['task']['location']}", "Completed")


async def test_topic_that_names_nothing_is_null_and_nonsense_closes_only_that_page(http):
    async with feed(http) as socket, feed(http) as other:
        await socket.send('{"not": "a list"}')
        with pytest.raises(ConnectionClosedError, match="1003"):
            await pushed(socket, "anything")
        for topic in ("tier/A1.99", "equipment/Z", "device/", "column/A1.in"):
            await other.send(json.dumps([topic, "no such kind"]))
            assert await pushed(other, topic) is None


async def test_only_the_pages_own_files_are_served(http):
    assert "default-src 'self'" in (await http.get("/")).headers["content-security-policy"]
    assert (await http.get("/static/main.js")).headers["content-type"].startswith("text/javascript")
    assert (await http.get("/static/%2e%2e/feed.py")).status_code == 404


def test_now_is_the_last_quarter_of_an_hour_and_the_shift_is_all_of_it():
    controller, shift = World(one_aisle()).controller, Shift(dict)
    for minute in range(60):
        shift.note(controller, 60.0 * minute)
        done = Event("task.completed", kind="store", cycle_s=30.0 if minute < 45 else 90.0)
        shift.count([done] * (1 if minute < 45 else 3))
    figures = shift.figures(controller, 3600.0)
    assert (figures["now"]["store_rate"], figures["now"]["store_cycle_s"]) == (180, 90)
    assert (figures["shift"]["store_rate"], figures["shift"]["store_cycle_s"]) == (90, 60)


def test_bottleneck_is_the_busiest_device_with_shuttles_taken_together():
    controller = World(one_aisle()).controller
    busy = {"A1.shuttle-1": 0.9, "A1.shuttle-2": 0.1, "A1.shuttle-3": 0.2, "A1.storage-lift": 0.5}
    neck = SimpleNamespace(**equipment.overview(controller, busy)["bottleneck"])
    assert (neck.busiest, neck.busy) == ("A1.storage-lift", 0.5)


def test_tier_picture_tells_wanted_loads_from_others():
    world = World(one_aisle(columns=2), stock(T1="A1.1.1.R2", T2="A1.1.2.L2", T3="A1.1.2.L1"))
    rack = world.controller.inventory.racks["A1"]
    tier = rack.tier[1]
    before = aisles.tier_stamp(tier, rack)
    world.retrieve("r", "T1")
    assert aisles.tier_picture(tier, {}) == ["..o.", ".wo."]
    assert aisles.tier_stamp(tier, rack) != before
