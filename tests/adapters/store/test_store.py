"""What every store must do."""

import asyncio
import math

import pytest

from adapters.store.opening import open_store
from tests.adapters.store.stores import SITE, contents
from wcs.control.records import (
    RECORD_KINDS,
    Alarm,
    DeviceRecord,
    DispenserStock,
    Held,
    LineRecord,
    LotHold,
    Order,
    Pick,
    Refill,
    Restock,
    Step,
    Stop,
    Task,
)
from wcs.inventory.demand import SkuDemand
from wcs.inventory.load import Load, Trip
from wcs.protocol.work import RetrieveTask, read_request
from wcs.service.store import Batch, EventsGone, Marks, StoredEvent


def marks(seq=0, published=0, uptime_s=0.0):
    return Marks("s", 7, seq, published, 12.5, uptime_s)


def task(name, stage="waiting"):
    return Task(name, RetrieveTask(id=name, load="T1"), 1.0, stage)


def event(seq, name=None):
    return StoredEvent(seq, b'{"seq":%d}' % seq, ("task", name) if name else None)


async def test_new_store_has_no_marks_and_no_records(store):
    assert (await store.take(), await store.records()) == (Marks(), [])


async def test_every_kind_of_record_comes_back_whole_after_reopening(store, location):
    requests = [
        {"type": "store", "load": "T/1", "expires": "2027-01-02", "height": 0.3},
        {"type": "store", "load": "T2", "expires": "2027-01-02T03:04:05Z"},
        {"type": "retrieve", "sku": "Ünï", "due": "2026-03-02T09:14:00+01:00", "priority": -2},
        {"type": "cancel", "target": "t0"},
    ]
    records = [
        *(
            Task(f"t{n}", read_request("task", {"id": f"t{n}", **r}), 1.5)
            for n, r in enumerate(requests)
        ),
        Order("t0", read_request("order", {"id": "t0", "lines": [{"sku": 1, "quantity": 2}]}), 2.0),
        Order("c", read_request("order", {"id": "c", **requests[3]}), 2.0, picked={"1": 0}),
        Load("T1", "A1.1.1.L1", "MUG", 0, trip=Trip("S1", 0.1 + 0.2, due_s=math.inf)),
        Pick("p", "t0", "1", picked=1),
        Held("h", "task", "{}", 3.0),
        DeviceRecord("d", "A1.in", "b", 4, Step("move", "A1.out", None, 1.0, 2.0), ["a"]),
        Alarm("a", "silent", "Unheard.", 0.0),
        Stop("s", "paused", "A1", "ann"),
        SkuDemand("MUG", -1.5, 3, {"CUP": 2}),
        Refill("MUG", 24, 1.0),
        LotHold("B7", "B7", "MUG"),
        LineRecord("L1", 2, [None, "t0"], 3, 0.0, 4.5),
        DispenserStock("s", "L1", "MUG", 0, 9, 0, 4, {"channel": 0.0}),
        Restock("L1-r3", "L1", "MUG", "channel", 9, 9, 2.0),
    ]
    assert {type(record) for record in records} == set(RECORD_KINDS.values())
    await store.commit(Batch(marks(), dict.fromkeys(records, True)))
    await store.close()

    reopened = await open_store(location, SITE)
    assert await reopened.take() == marks()
    assert contents(await reopened.records()) == contents(records)
    await reopened.close()


async def test_id_can_be_deleted_and_used_again_in_one_batch(store):
    old, new, other = Load("T1", "A1.out"), Load("T1", "A1.in"), Load("T2")
    await store.commit(Batch(marks(), {old: True, other: True}))
    await store.commit(Batch(marks(), {new: True, old: False, other: False}))
    assert contents(await store.records()) == contents([new])


async def test_committing_a_batch_twice_changes_nothing(store):
    batch = Batch(marks(2), {Load("T1"): True}, [task("t", "failed")], [event(1, "t"), event(2)])
    await store.commit(batch)
    await store.commit(batch)
    assert await store.events_after(0, 10) == [event(1, "t"), event(2)]
    assert len(await store.records()) == 1


async def test_tasks_and_orders_have_separate_ids(store):
    await store.commit(Batch(marks(1), ended=[task("x", "completed")], events=[event(1, "x")]))
    assert list(await store.ended([("task", "x"), ("order", "x")])) == [("task", "x")]
    assert await store.events_of(("task", "x")) == [event(1, "x")]
    assert await store.events_of(("order", "x")) == []


async def test_work_keeps_its_events_until_its_end_is_old(store):
    done, slow = task("done"), task("slow")
    first = [event(1, "done"), event(2, "slow"), event(3)]
    await store.commit(Batch(marks(3, 0, 10), {done: True, slow: True}, events=first))
    await store.commit(Batch(marks(4, 4, 50), {done: False}, [done], [event(4, "done")]))

    await store.prune(20, 100)
    assert await store.events_of(("task", "done")) == [event(1, "done"), event(4, "done")]
    assert await store.events_after(3, 10) == [event(4, "done")]
    with pytest.raises(EventsGone) as gone:
        await store.events_after(2, 10)
    assert gone.value.first_seq == 4

    await store.prune(60, 100)
    assert await store.ended([("task", "done")]) == {}
    assert await store.events_of(("task", "done")) == []
    assert await store.events_of(("task", "slow")) == [event(2, "slow")]


async def test_pruning_goes_in_slices_and_spares_unpublished_events(store):
    await store.commit(Batch(marks(9, published=5), events=[event(n) for n in range(1, 10)]))
    assert [await store.prune(1e9, 2) for _ in range(4)] == [True, True, False, False]
    assert [found.seq for found in await store.events_after(5, 10)] == [6, 7, 8, 9]


@pytest.mark.parametrize("size", [199, 200, 401])
async def test_a_large_batch_is_kept_whole(store, size):
    loads = [Load(f"T{n}", "A1.1.1.L1", turn=n) for n in range(size)]
    for _ in range(2):
        await store.commit(Batch(marks(), dict.fromkeys(loads, True)))
    assert contents(await store.records()) == contents(loads)


@pytest.mark.parametrize(
    "name", ["a\0b", "".join(chr(0x4E00 + n * 7) for n in range(2000))], ids=["nul", "long"]
)
async def test_no_id_from_a_device_or_a_bad_message_stalls_the_store(store, name):
    load = Load(name, "A1.in")
    await store.commit(Batch(marks(), {load: True}))
    assert contents(await store.records()) == contents([load])
    assert (await store.ended([("task", name)]), await store.events_of(("task", name))) == ({}, [])
    await store.commit(Batch(marks(), {load: False}))
    assert await store.records() == []


async def test_reads_may_overlap_one_another_and_a_write(store):
    await store.commit(Batch(marks(1), events=[event(1, "t")]))
    _, *read = await asyncio.gather(
        store.commit(Batch(marks(2), events=[event(2)])),
        store.events_of(("task", "t")),
        store.events_after(0, 1),
    )
    assert read == [[event(1, "t")], [event(1, "t")]]
