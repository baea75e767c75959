"""A store outlives its work, and the site file with which it began."""

import pytest

from tests.adapters.store.shift import Shift
from tests.adapters.store.stores import sql
from tests.sites import one_aisle, shuttle_aisle, stock
from wcs.control.errors import SiteMismatch
from wcs.control.records import Task
from wcs.protocol.work import RetrieveTask
from wcs.service.store import Batch, Marks, StoredEvent

STOCK = stock(T1="A1.2.9.L2", T2="A1.2.10.R2", T3="A1.2.8.L2", T4="A1.3.1.L2", T5="A1.1.1.L2")
GROWING = ("records", "history", "events")


async def size(store, kind):
    if kind == "sqlite":
        return (await sql(store, "PRAGMA page_count"))[0][0]
    await sql(store, "VACUUM history, events")  # as autovacuum would, in its own time
    query = "SELECT pg_total_relation_size('history') + pg_total_relation_size('events')"
    return (await sql(store, query))[0][0]


async def test_retention_keeps_the_number_of_rows_flat(store):
    shift = Shift(one_aisle(site={"timing": {"retention_days": 100 / 86_400}}))
    await shift.start(store)
    rows = []
    for n in range(10):
        shift.task(f"in-{n}", "store", load=f"N{n}")
        shift.task(f"out-{n}", "retrieve", load=f"N{n}")
        shift.task(f"bad-{n}", "nonsense")
        await shift.run_for(80)
        await shift.tidy()
        rows.append([await sql(store, f"SELECT count(*) FROM {table}") for table in GROWING])
    assert len(shift.ids("task.completed")) == 20
    assert rows[-1] == rows[4]


async def test_retention_keeps_the_size_on_disk_flat(store, kind):
    sizes, seq = [], 0
    for day in range(24):
        names = [f"{day:02}-{n}" for n in range(200)]
        ended = [Task(name, RetrieveTask(id=name, load="T1"), 0.0, "completed") for name in names]
        events = [StoredEvent(seq := seq + 1, bytes(200), ("task", name)) for name in names * 2]
        await store.commit(Batch(Marks("s", 1, seq, seq, 0.0, day), {}, ended, events))
        while await store.prune(day - 2, 100):
            pass
        sizes.append(await size(store, kind))
    assert max(sizes[12:]) <= 1.1 * max(sizes[:12])


async def test_site_that_lost_occupied_slots_is_refused_and_the_store_kept(store):
    await Shift(one_aisle(), STOCK).start(store)
    marks = await store.take()
    with pytest.raises(SiteMismatch) as refusal:
        await Shift(one_aisle(columns=8)).start(store)
    assert "A1.2.9.L2 holds T1" in str(refusal.value)
    assert "A1.2.10.R2 holds T2" in str(refusal.value)
    assert await store.take() == marks


async def test_aisle_is_added_with_work_in_flight(store):
    shift = Shift(one_aisle("adaptive"), STOCK)
    await shift.start(store)
    shift.task("old", "retrieve", load="T1")
    await shift.run_to(lambda: shift.recorded()["T1"] == "A1.shuttle-2")
    aisles = {"shuttle_aisles": [shuttle_aisle(), shuttle_aisle(id="A2")]}
    shift.build_plant(one_aisle("adaptive", site=aisles), shift.plant.save())
    await shift.start(store)
    shift.task("new", "store", load="N1", aisle="A2")
    await shift.finish()
    assert shift.ids("task.completed") == ["new", "old"]
    assert shift.recorded()["N1"].startswith("A2.")
    assert shift.ids("alarm.raised") == []


@pytest.mark.parametrize("strategy", ["baseline", "published", "adaptive"])
@pytest.mark.parametrize("shuttles", [2, 3])
@pytest.mark.parametrize("kind", ["sqlite"])
async def test_shuttle_is_added_while_an_old_one_works_on_its_starting_tier(
    store, strategy, shuttles
):
    shift = Shift(one_aisle(strategy, shuttles=1), STOCK)
    await shift.start(store)
    for load in ("T1", "T2", "T3"):
        shift.task(load, "retrieve", load=load)
    await shift.run_to(lambda: "A1.shuttle-1" in shift.recorded().values())
    shift.build_plant(one_aisle(strategy, shuttles=shuttles), shift.plant.save())
    await shift.start(store)
    for load in ("T4", "T5"):
        shift.task(load, "retrieve", load=load)
    await shift.finish()
    assert shift.ids("task.completed") == ["T1", "T2", "T3", "T4", "T5"]
    assert any(move.device == "A1.shuttle-2" for move in shift.moves)
    assert shift.ids("alarm.raised") == []
