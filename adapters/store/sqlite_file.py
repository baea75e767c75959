"""A SQLite store's file: its format, its lock and its checkpoints."""

import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import structlog

from adapters.store.formats import WITH_BODIES, current_format, steps_from
from wcs.service.store import StoreError

APPLICATION_ID = int.from_bytes(b"wcs1")
BACKUP_ID = int.from_bytes(b"wcsb")  # served as it is, a backup would repeat a stream's numbers
CHECKPOINT_S = 0.5
# The log starts over only after a checkpoint that no commit overtook. Under steady writing the
# writer must make that one itself, and by then the thread has left it little to copy.
LOG_PAGES = 4000

log = structlog.get_logger()


def lock(path: Path) -> sqlite3.Connection:
    """Held until closed, or until the process dies.

    SQLite does the locking, as it does so on every system. The lock is on a file of its own, so
    that the store can still be read, and backed up.
    """
    holder = sqlite3.connect(f"{path.resolve()}.lock", timeout=0, isolation_level=None)
    try:
        holder.execute("PRAGMA journal_mode = OFF")
        holder.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        holder.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise StoreError(
            f"{path} is in use by another controller: stop that one, or name another store."
        ) from None
    return holder


def connect(path: Path | str) -> sqlite3.Connection:
    # A short timeout, since waiting for another writer blocks the event loop.
    db = sqlite3.connect(path, timeout=0.25, isolation_level=None)
    try:
        if format_of(db, path) and is_backup(db):
            raise StoreError(f"{path} is a backup: make a store of it with `wcs restore`.")
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = FULL")
        db.execute(f"PRAGMA wal_autocheckpoint = {LOG_PAGES}")
        db.execute(f"PRAGMA journal_size_limit = {2 * LOG_PAGES * 4096}")
        db.execute("PRAGMA cache_size = -32000")
        migrate(db, path)
    except BaseException:
        db.close()
        raise
    return db


def format_of(db: sqlite3.Connection, path: Path | str) -> int:
    """0 if the file is empty. One that is not ours, or is newer, is refused untouched."""
    if not db.execute("SELECT 1 FROM sqlite_master").fetchone():
        return 0
    if _application(db) not in (APPLICATION_ID, BACKUP_ID):
        raise StoreError(f"{path} is another program's database: name another file.")
    found: int = db.execute("PRAGMA user_version").fetchone()[0]
    steps_from(found, path)
    return found


def is_backup(db: sqlite3.Connection) -> bool:
    return _application(db) == BACKUP_ID


def _application(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA application_id").fetchone()[0])


def migrate(db: sqlite3.Connection, path: Path | str) -> None:
    """Bring it to the current format, in one transaction."""
    found = format_of(db, path)
    if not (steps := steps_from(found, path)):
        return
    with db:
        db.execute("BEGIN IMMEDIATE")
        for step in steps:
            for statement in step.sqlite:
                db.execute(statement)
            db.create_function("rewritten", 2, step.rewritten)
            for table in WITH_BODIES if step.rewrite else ():
                db.execute(f"UPDATE {table} SET body = rewritten(kind, body)")
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {current_format()}")
    if found:
        log.info("store migrated", store=str(path), was=found, format=current_format())


class Checkpointer:
    """Copies the log into the database from a thread, so that commits need not."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="checkpoints", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _run(self) -> None:
        with closing(sqlite3.connect(self._path, isolation_level=None)) as db:
            failing = False
            while not self._closed.wait(CHECKPOINT_S):
                try:
                    db.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
                    failing = False
                except sqlite3.Error as error:
                    if not failing:
                        log.warning("checkpoint failed", cause=str(error))
                    failing = True
