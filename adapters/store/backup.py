"""A backup of either kind of store: one SQLite file, of one instant."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from adapters.store.drafts import drafting
from adapters.store.formats import READ_MARKS, TABLES
from adapters.store.opening import locate
from adapters.store.postgres_address import PostgresAddress
from adapters.store.postgres_schema import CHUNK
from adapters.store.reading import reading_database, reading_file
from adapters.store.sqlite import insert_into
from adapters.store.sqlite_file import BACKUP_ID, is_backup, migrate
from wcs.service.store import Marks, StoreError


async def back_up(location: str | Path, file: Path, site: str | None = None) -> Marks:
    """Returns how far the store had come. Only an earlier backup is ever written over."""
    place = locate(location)
    _check_replaceable(file)
    with drafting(file) as draft:
        try:
            with closing(sqlite3.connect(draft, isolation_level=None)) as copy:
                copy.execute("PRAGMA journal_mode = OFF")  # a draft that fails is thrown away
                if isinstance(place, Path):
                    _copy_file(place, copy)
                else:
                    await _copy_database(place, site, copy)
                copy.execute("PRAGMA journal_mode = OFF")  # a copied file asks for a log
                copy.execute(f"PRAGMA application_id = {BACKUP_ID}")
                marks = Marks(*copy.execute(READ_MARKS).fetchone())
        except sqlite3.Error as error:
            raise StoreError(f"The backup to {file} failed: {error}.") from None
        if not marks.epoch:
            raise StoreError(f"No controller has ever started on {place}: check the name.")
    return marks


def _check_replaceable(file: Path) -> None:
    with suppress(OSError):  # which writing it will report
        if file.is_file() and file.stat().st_size:
            with suppress(StoreError), reading_file(file) as db:
                if is_backup(db):
                    return
            raise StoreError(f"{file} exists, and is not a backup: name another file.")


def _copy_file(path: Path, copy: sqlite3.Connection) -> None:
    with reading_file(path) as db:
        try:
            db.backup(copy)  # in one step, so that no commit makes it start over
        except sqlite3.Error as error:
            raise StoreError(f"The backup of {path} failed: {error}.") from None


async def _copy_database(
    address: PostgresAddress, site: str | None, copy: sqlite3.Connection
) -> None:
    migrate(copy, "the backup")
    copy.execute("BEGIN")
    copy.execute("DELETE FROM marks")
    async with reading_database(address, site) as db:
        for table, columns in TABLES.items():
            cursor = await db.cursor(f"SELECT {', '.join(columns)} FROM {table}")
            while rows := await cursor.fetch(CHUNK):
                copy.executemany(insert_into(table), map(tuple, rows))
    copy.execute("COMMIT")
