"""A SQLite store's file: its format, its lock and its checkpoints."""

import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import structlog

from wcs.service.store import StoreError

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"wcs1")
CHECKPOINT_S = 0.5
# The log starts over only after a checkpoint that no commit overtook. Under steady writing the
# writer must make that one itself, and by then the thread has left it little to copy.
LOG_PAGES = 4000

_SCHEMA = f"""
BEGIN;
CREATE TABLE marks (
    stream TEXT NOT NULL, epoch INTEGER NOT NULL, seq INTEGER NOT NULL,
    published INTEGER NOT NULL, now_s REAL NOT NULL, uptime_s REAL NOT NULL,
    pruned INTEGER NOT NULL  -- the stream is whole after this seq
);
INSERT INTO marks VALUES ('', 0, 0, 0, 0, 0, 0);
CREATE TABLE records (
    kind TEXT NOT NULL, id TEXT NOT NULL, body BLOB NOT NULL, PRIMARY KEY (kind, id)
) WITHOUT ROWID;
CREATE TABLE history (
    kind TEXT NOT NULL, id TEXT NOT NULL, body BLOB NOT NULL,
    seq INTEGER NOT NULL,  -- the last event of the batch in which it ended
    PRIMARY KEY (kind, id)
) WITHOUT ROWID;
CREATE INDEX history_by_age ON history (seq);
CREATE TABLE events (
    seq INTEGER PRIMARY KEY, uptime_s REAL NOT NULL, kind TEXT, id TEXT, payload BLOB NOT NULL
);
CREATE INDEX events_by_work ON events (kind, id) WHERE id IS NOT NULL;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
COMMIT;
"""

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
        is_empty = _check_format(db, path)
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = FULL")
        db.execute(f"PRAGMA wal_autocheckpoint = {LOG_PAGES}")
        db.execute(f"PRAGMA journal_size_limit = {2 * LOG_PAGES * 4096}")
        db.execute("PRAGMA cache_size = -32000")
        if is_empty:
            db.executescript(_SCHEMA)
    except BaseException:
        db.close()
        raise
    return db


def _check_format(db: sqlite3.Connection, path: Path | str) -> bool:
    """Whether the file is empty. One that is not ours is left untouched."""
    if not db.execute("SELECT 1 FROM sqlite_master").fetchone():
        return True
    if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise StoreError(f"{path} is another program's database: name a new file.")
    if (found := db.execute("PRAGMA user_version").fetchone()[0]) != FORMAT:
        raise StoreError(
            f"{path} has store format {found}, and this release reads format {FORMAT}:"
            " run the release that wrote it, or a later one."
        )
    return False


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
