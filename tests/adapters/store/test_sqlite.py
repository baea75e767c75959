import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from adapters.store.opening import open_store
from wcs.inventory.load import Load
from wcs.service.store import Batch, Marks, StoredEvent, StoreError

HOLDER = """
import asyncio, sys
from adapters.store.opening import open_store
from wcs.service.store import Batch, Marks
store = asyncio.run(open_store(sys.argv[1]))
asyncio.run(store.commit(Batch(Marks("s", 3))))
print("committed", flush=True)
sys.stdin.read()
"""


@pytest.fixture
def kind():
    return "sqlite"


@pytest.fixture
def holder(location):
    command = [sys.executable, "-c", HOLDER, location]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"committed\n"
        yield process


async def test_store_is_locked_until_its_controller_is_killed(holder, location):
    with pytest.raises(StoreError, match="in use by another controller"):
        await open_store(location)
    holder.kill()
    holder.wait()
    store = await open_store(location)
    assert (await store.take()).epoch == 3
    await store.close()


async def test_another_name_for_the_file_meets_the_same_lock(store, location):
    (alias := location.with_name("alias.db")).symlink_to(location)
    with pytest.raises(StoreError, match="in use by another controller"):
        await open_store(alias)


async def test_commits_are_synced_to_a_log(store):
    assert store.db.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert store.db.execute("PRAGMA synchronous").fetchone() == (2,)


async def test_defaults_are_not_stored(store):
    await store.commit(Batch(Marks(), {Load("T1", "A1.in"): True}))
    assert store.db.execute("SELECT body FROM records").fetchall() == [
        (b'{"id":"T1","location":"A1.in"}',)
    ]


async def test_full_disk_commits_nothing_and_the_batch_can_be_tried_again(store):
    batch = Batch(Marks("s", 1, 1), {Load("T1"): True}, events=[StoredEvent(1, bytes(50_000))])
    store.db.execute("PRAGMA max_page_count = 1")
    with pytest.raises(StoreError, match="disk is full"):
        await store.commit(batch)
    assert (await store.take(), await store.records()) == (Marks(), [])
    store.db.execute("PRAGMA max_page_count = 1000")
    await store.commit(batch)
    assert await store.take() == batch.marks


async def test_later_format_is_refused(store, location):
    store.db.execute("PRAGMA user_version = 99")
    await store.close()
    with pytest.raises(StoreError, match="store format 99"):
        await open_store(location)


async def test_foreign_database_is_left_untouched(location):
    with closing(sqlite3.connect(location)) as db:
        db.execute("CREATE TABLE invoices (n)")
    before = location.read_bytes()
    with pytest.raises(StoreError, match="another program's database"):
        await open_store(location)
    assert location.read_bytes() == before


@pytest.mark.parametrize("name", ["stock.csv", "no-folder/site.db", "folder"])
async def test_path_that_cannot_be_a_store_is_named(tmp_path, name):
    (tmp_path / "stock.csv").write_text("load,location\n" * 100)
    (tmp_path / "folder").mkdir()
    with pytest.raises(StoreError, match=f"{name} cannot be opened as a store"):
        await open_store(tmp_path / name)


async def test_damaged_record_is_named(store):
    store.db.execute("""INSERT INTO records VALUES ('load', 'T1', '{"id":"T1","tier":"x"}')""")
    with pytest.raises(StoreError, match="load record is damaged: tier"):
        await store.records()


async def test_refusal_of_an_address_does_not_repeat_its_password():
    with pytest.raises(StoreError, match="no store for other://") as error:
        await open_store("other://ann:secret@127.0.0.1/site")
    assert "secret" not in str(error.value)
