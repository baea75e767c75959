"""The controller runs in the test's own process, so that only its wall clock is changed."""

import asyncio
import time
from contextlib import asynccontextmanager
from datetime import datetime

import pytest

from adapters.files.sites import load_site
from adapters.files.stock import read_stock
from adapters.mqtt.controller_link import ControllerLink
from adapters.store.opening import open_store
from tests.end_to_end.north import emulate, story, untroubled
from tests.fixtures.aisle import TASKS, delivered
from tests.fixtures.client import plain_client
from tests.fixtures.waiting import meanwhile
from wcs.service.service import Service

SPEED = 100
YEAR_S = 365 * 86_400  # beyond every deadline, and the retention


@asynccontextmanager
async def serving(folder, broker):
    site, store = load_site(str(folder / "north.toml")), await open_store(folder / "north.db")
    link, stock = ControllerLink(broker.address, site.name), read_stock(folder / "stock.csv", site)
    service = Service(site, store, link, stock=stock, speed=SPEED)
    try:
        await service.start()
        async with meanwhile(service.run()) as running:
            await service.wait_ready()
            yield service
            service.stop()
            await running
    finally:
        await store.close()


@pytest.mark.parametrize("broker", ["embedded"], indirect=True)
async def test_jumps_of_the_wall_clock_change_only_dates(wcs, broker, tmp_path, monkeypatch):
    true_time = time.time

    def set_clock(ahead_s):
        monkeypatch.setattr(time, "time", lambda: true_time() + ahead_s)

    def years_ahead(event):
        return round((datetime.fromisoformat(event["time"]).timestamp() - true_time()) / YEAR_S)

    await emulate(wcs, broker, SPEED).says("emulating")
    async with plain_client(broker.address, "north", "events") as wms:
        async with serving(tmp_path, broker) as service:
            epoch, dates = service.marks.epoch, []
            for task, years in zip(TASKS, (0, 1, -1), strict=True):
                set_clock(years * YEAR_S)
                await wms.publish("tasks", task)
                dates.append(years_ahead(await wms.hear("events", id=task["id"])))
                await asyncio.sleep(0.2)  # well into a step
            assert dates == [0, 1, -1]
            for task in TASKS:
                await wms.hear("events", type="task.completed", id=task["id"])
            set_clock(YEAR_S)
            await asyncio.sleep(1.2)  # a round of retention
            set_clock(-YEAR_S)
        assert story(wms.heard("events")) == untroubled()

        async with serving(tmp_path, broker) as service:
            assert service.marks.epoch > epoch
            await wms.publish("tasks", {"id": "out-9", "type": "retrieve", "load": "T9"})
            await wms.hear("events", type="task.completed", id="out-9")
            assert [e.seq for e in await service.store.events_after(0, 99)] == list(range(1, 9))
    assert delivered(tmp_path / "moves.jsonl") == ["T1", "T3", "T9"]
