"""Stores of earlier formats open, and later ones are refused."""

import sqlite3
from contextlib import closing

import pytest

from adapters.store import formats
from adapters.store.backup import back_up
from adapters.store.formats import Migration, current_format
from adapters.store.restore import restore
from tests.adapters.store.keep_format import FORMATS
from tests.adapters.store.shift import Shift
from tests.adapters.store.stores import SITE, opened, sql, taken
from wcs.control.records import RECORD_KINDS
from wcs.inventory.load import Load
from wcs.service.store import StoreError
from wcs.site.site import Site

NOW = current_format()
ADD_TABLE = ("CREATE TABLE notes (note text)",)


def rename_skus(kind, fields):
    if kind == "load" and "sku" in fields:
        fields["sku"] = fields["sku"].upper()
    elif kind == "task":
        fields["priority"] = 9


NEXT = Migration(ADD_TABLE, ADD_TABLE, rename_skus)


@pytest.fixture
def number():
    return NOW


@pytest.fixture
def kept(kind, location, number, request):
    """The store of a run that was stopped mid-work."""
    script = (FORMATS / str(number) / f"{kind}.sql").read_text()
    if kind == "sqlite":
        with closing(sqlite3.connect(location)) as db:
            db.executescript(f"BEGIN; {script} COMMIT;")
    else:
        request.getfixturevalue("server").sql(location, script)
    return location


def release_with(monkeypatch, *steps):
    monkeypatch.setattr(formats, "MIGRATIONS", [*formats.MIGRATIONS[:NOW], *steps])


async def skus(store):
    return {r.sku for r in await store.records() if isinstance(r, Load) and r.sku}


@pytest.mark.parametrize("number", range(1, NOW + 1))
async def test_work_in_a_store_of_every_format_runs_to_its_end(kept, number):
    folder = FORMATS / str(number)
    site = Site.model_validate_json((folder / "site.json").read_text())
    shift = Shift(site, saved=(folder / "plant.json").read_bytes())
    async with taken(kept) as store:
        if number == NOW:
            assert {type(record) for record in await store.records()} == set(RECORD_KINDS.values())
        await shift.start(store)
        shift.task("ended", "retrieve", load="T3")
        await shift.run_to(lambda: any(move.op == "decant" for move in shift.moves))
        await shift.finish()
        stream = await store.events_after(0, 1000)
    assert [event.seq for event in stream] == list(range(1, shift.events[-1].seq + 1))
    assert [event.type for event in shift.repeats] == ["task.accepted", "task.completed"]
    assert shift.ids("task.completed") == ["buried", "coming", "counting"]
    assert shift.ids("task.rejected") == ["held"]
    assert shift.ids("order.completed") == ["picking"]
    assert [shift.plant.quantity(load) for load in ("T1", "T2", "P1", "P2")] == [7, 8, 30, 40]


async def test_migration_changes_tables_and_records_once(kept, monkeypatch):
    release_with(monkeypatch, NEXT)
    for _ in range(2):
        async with taken(kept) as store:
            assert await skus(store) == {"MUG", "PEN", "CUP", "JAR"}
            assert (await store.ended([("task", "ended")]))["task", "ended"].priority == 9
            assert await sql(store, "SELECT * FROM notes") == []


async def test_migration_that_fails_leaves_the_store_to_the_earlier_release(kept, monkeypatch):
    release_with(monkeypatch, NEXT, Migration(ADD_TABLE, ADD_TABLE))
    with pytest.raises(StoreError, match="already exists"):
        async with taken(kept):
            pass
    release_with(monkeypatch)
    async with taken(kept) as store:
        assert await skus(store) == {"mug", "pen", "cup", "jar"}
        await sql(store, ADD_TABLE[0])


async def test_newer_format_is_refused_with_both_numbers(location, monkeypatch):
    release_with(monkeypatch, NEXT)
    async with taken(location):
        release_with(monkeypatch)
    with pytest.raises(StoreError, match=f"format {NOW + 1}, .* up to format {NOW}: run the"):
        async with opened(location):
            pass


async def test_backup_of_an_earlier_format_is_migrated_as_it_is_restored(
    kept, tmp_path, monkeypatch
):
    await back_up(kept, backup := tmp_path / "backup")
    before = backup.read_bytes()
    release_with(monkeypatch, NEXT)
    await restore(backup, kept, SITE, replace=True)
    async with taken(kept) as store:
        assert await skus(store) == {"MUG", "PEN", "CUP", "JAR"}
    assert backup.read_bytes() == before
