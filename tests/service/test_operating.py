import asyncio

import pytest

from tests.service.rig import MemoryLink, fill_disk, free_disk, running, store_task, until
from wcs.control.errors import Refusal
from wcs.control.records import Stop
from wcs.protocol import verbs
from wcs.service.answers import Unavailable


def pause(target, by="ana"):
    return verbs.Pause(by=by, target=target)


async def test_verb_is_in_the_store_when_it_is_answered():
    async with running() as rig:
        event = await rig.service.operate(pause("A1"))
        stops = [r.id for r in await rig.store.records() if isinstance(r, Stop)]
        assert (event.type, event.by, event.seq) == ("operator.pause", "ana", 1)
        assert stops == ["paused:A1"]
        await until(lambda: rig.link.events == [event])


async def test_refusal_reaches_its_own_caller_and_no_other():
    async with running() as rig:
        refused, done = await asyncio.gather(
            rig.service.operate(pause("A9")),
            rig.service.operate(pause("A1")),
            return_exceptions=True,
        )
        assert isinstance(refused, Refusal)
        assert (refused.reason, done.target, done.seq) == ("unknown_target", "A1", 1)


async def test_verb_goes_ahead_of_a_flood_of_tasks():
    async with running() as rig:
        for n in range(3000):
            rig.link.post(store_task(f"s{n}", f"N{n}"))
        assert (await rig.service.operate(pause("site"))).seq < 20


async def test_stall_tells_each_caller_whether_its_verb_may_yet_take_effect():
    async with running() as rig:
        service = rig.service
        await until(lambda: all(d.record.boot for d in service.controller.devices.values()))
        fill_disk(rig.store)
        with pytest.raises(Unavailable, match=r"readonly.*may yet take effect"):
            await service.operate(pause("A1"))
        with pytest.raises(Unavailable, match=r"readonly.*Nothing was done"):
            await service.operate(pause("S1"))
        assert await service.journal(10) == []
        free_disk(rig.store)
        await service.wait_ready()
        await service.operate(pause("conveyor"))
        assert [event.target for event in await service.journal(10)] == ["conveyor", "A1"]


async def test_verb_that_was_turned_away_is_not_carried_out_later():
    async with running() as rig:
        call = rig.service.presence.desk.offer(pause("A1"))
        rig.link.disconnect()
        with pytest.raises(Unavailable, match=r"cable is out\. Nothing was done"):
            await call.answer
        rig.link.connect()
        await rig.service.operate(pause("S1"))
        assert list(rig.service.controller.floor.stops) == ["paused:S1"]


async def test_journal_reaches_back_beyond_a_restart(tmp_path):
    link = MemoryLink()
    async with running(tmp_path / "site.db", link) as rig:
        await rig.service.operate(pause("A1"))
        await rig.service.submit(store_task('"type":"operator.', "N1"))
    async with running(tmp_path / "site.db", link) as rig:
        await rig.service.operate(pause("S1", by="bo"))
        assert [(e.by, e.seq) for e in await rig.service.journal(10)] == [("bo", 3), ("ana", 1)]
        assert [e.by for e in await rig.service.journal(1)] == ["bo"]
