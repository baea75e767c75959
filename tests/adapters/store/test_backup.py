"""Backups, and the stores that are made from them."""

import asyncio
import time

import pytest

from adapters.store.backup import back_up
from adapters.store.opening import open_store
from adapters.store.reading import reading_file
from adapters.store.restore import restore
from tests.adapters.store.shift import Shift
from tests.adapters.store.stores import KINDS, SITE, contents, sql, taken
from tests.fixtures.waiting import meanwhile
from tests.sites import one_aisle, stock
from wcs.inventory.load import Load
from wcs.protocol import verbs
from wcs.protocol.events import decode_event
from wcs.service.store import Batch, Marks, StoredEvent, StoreError

STOCK = stock(T1="A1.1.2.L2", T2="A1.2.9.R2", T3="A1.3.4.L2")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups" / "monday"


@pytest.fixture
async def shift(store):
    """`one` has ended, and `two` is under way."""
    shift = Shift(one_aisle(), STOCK)
    await shift.start(store)
    shift.task("one", "retrieve", load="T1")
    await shift.finish()
    shift.task("two", "retrieve", load="T2")
    await shift.run_for(3)
    return shift


@pytest.mark.parametrize("into", KINDS)
async def test_backup_restores_into_either_kind(shift, store, location, file, into, request):
    target = file.parent.with_name("new.db") if into == "sqlite" else request.getfixturevalue("url")
    old = await back_up(location, file)
    assert (old, list(file.parent.iterdir())) == (await store.take(), [file])
    await restore(file, target, "restored")
    async with taken(target, "restored") as restored:
        marks, records = await restored.take(), contents(await restored.records())
        (first,) = [decode_event(event.payload) for event in await restored.events_after(0, 10)]
    assert contents(await store.records()).items() <= records.items()
    added = records.keys() - contents(await store.records()).keys()
    assert sorted(name for _, name in added) == ["paused:site", "records_behind:site"]
    assert marks.stream != old.stream and marks.epoch > old.epoch
    assert (first.type, first.stream, first.seq, marks.seq) == ("alarm.raised", marks.stream, 1, 1)


async def test_backup_restored_after_the_devices_moved_on_moves_nothing_until_resumed(
    shift, store, location, file
):
    await back_up(location, file)
    await shift.finish()
    shift.task("three", "store", load="N1")
    await shift.finish()
    epoch = shift.clerk.marks.epoch
    await store.close()
    await restore(file, location, SITE, replace=True)

    async with taken(location) as restored:
        del shift.events[:], shift.moves[:]
        await shift.start(restored)
        shift.task("four", "retrieve", load="T3")
        await shift.run_for(60)
        assert shift.clerk.marks.epoch > epoch
        assert shift.moves == []
        assert sorted(shift.controller.alarms) == ["records_behind:A1", "records_behind:site"]

        shift.do(verbs.Resume, "site")
        await shift.run_for(30)
        assert (shift.moves, list(shift.controller.alarms)) == ([], ["records_behind:A1"])

        shift.do(verbs.Correct, "T2", location="missing")
        shift.do(verbs.WriteOff, "T2")
        shift.do(verbs.Correct, "N1", location=shift.plant.loads()["N1"])
        shift.do(verbs.Resume, "A1")
        await shift.finish()
    assert (shift.ids("task.failed"), shift.ids("task.completed")) == (["two"], ["four"])
    assert not shift.controller.alarms
    assert [event.seq for event in shift.events] == list(range(2, len(shift.events) + 2))


async def test_restored_store_answers_repeats_in_the_words_of_the_old_stream(
    shift, store, location, file
):
    told = [event for event in shift.events if event.id == "one"]
    await store.close()
    for _ in range(2):
        await back_up(location, file)
        await restore(file, location, SITE, replace=True)
    async with taken(location) as restored:
        await shift.start(restored)
        shift.task("one", "retrieve", load="T1")
        await shift.step()
        assert shift.repeats == told
        await shift.tidy()
        await restored.prune(1e9, 100)
        assert await restored.events_of(("task", "one")) == []


async def test_events_not_yet_published_at_the_backup_still_go_out(store, location, file, tmp_path):
    events = [StoredEvent(n, b'{"type":"old %d"}' % n) for n in (1, 2, 3)]
    await store.commit(Batch(Marks("s", 1, 3, published=1), events=events))
    await back_up(location, file)
    marks = await restore(file, tmp_path / "new.db")
    async with taken(tmp_path / "new.db") as restored:
        due = await restored.events_after(marks.published, 10)
    assert [decode_event(event.payload).type for event in due] == ["old 2", "old 3", "alarm.raised"]


async def test_restored_epoch_is_not_below_that_of_the_store_it_replaces(store, location, file):
    await store.commit(Batch(Marks("s", 1)))
    await back_up(location, file)
    await store.commit(Batch(Marks("s", ahead := int(time.time()) + 10**6)))
    await store.close()
    with pytest.raises(StoreError, match=r"already holds a store.*--replace"):
        await restore(file, location, SITE)
    assert (await restore(file, location, SITE, replace=True)).epoch == ahead


async def test_store_in_use_is_not_replaced(short_lease, store, location, file):
    await store.commit(Batch(Marks("s", 1)))
    await back_up(location, file)
    with pytest.raises(StoreError, match=r"(?i)stop th"):
        await restore(file, location, SITE, replace=True)
    assert await store.take() == Marks("s", 1)


async def test_backup_is_of_one_instant_while_commits_go_on(store, location, file):
    async def commit(seq):
        events = [StoredEvent(seq, b"{}")]
        await store.commit(Batch(Marks("s", 1, seq), {Load(f"T{seq}"): True}, events=events))

    async def keep_committing():
        for seq in range(2, 10**6):
            await commit(seq)
            await asyncio.sleep(0)

    await commit(1)
    async with meanwhile(keep_committing()):
        for _ in range(3):
            marks = await asyncio.to_thread(asyncio.run, back_up(location, file))
            with reading_file(file) as db:
                counts = "SELECT count(*) FROM records UNION ALL SELECT count(*) FROM events"
                assert db.execute(counts).fetchall() == [(marks.seq,), (marks.seq,)]


async def test_backup_that_fails_leaves_the_last_one(store, location, file):
    await store.commit(Batch(Marks("s", 1)))
    await back_up(location, file)
    before = file.read_bytes()
    await sql(store, "DROP TABLE marks")
    with pytest.raises(StoreError, match="marks"):
        await back_up(location, file)
    assert (list(file.parent.iterdir()), file.read_bytes()) == ([file], before)


async def test_database_of_several_sites_needs_one_named(url, file):
    async with taken(url, "north") as north, taken(url, "south") as south:
        await north.commit(Batch(Marks("n", 1)))
        await south.commit(Batch(Marks("s", 1)))
    for site in (None, "east"):
        with pytest.raises(StoreError, match="--site from: north, south"):
            await back_up(url, file, site)
    assert (await back_up(url, file, "south")).stream == "s"


@pytest.mark.parametrize("kind", ["sqlite"])
async def test_wrong_file_is_refused_and_left_alone(store, location, file, tmp_path):
    await store.commit(Batch(Marks("s", 1), {Load(f"T{n}"): True for n in range(2000)}))
    await back_up(location, file)
    (cut := tmp_path / "cut").write_bytes(file.read_bytes()[:-5000])
    for mistake, message in [
        (lambda: back_up(file, location), "is not a backup"),
        (lambda: back_up(tmp_path / "typo.db", file), "There is no file"),
        (lambda: back_up(location, tmp_path), "not a plain file"),
        (lambda: back_up(location, tmp_path / "no" / "folder"), "cannot be written"),
        (lambda: open_store(file), "is a backup.*wcs restore"),
        (lambda: restore(cut, tmp_path / "typo.db"), "cut (cannot be read|is damaged)"),
    ]:
        with pytest.raises(StoreError, match=message):
            await mistake()
    assert len(await store.records()) == 2000
    assert not (tmp_path / "typo.db").exists()
