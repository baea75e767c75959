"""The store in one SQLite file.

It works on the caller's thread and never suspends: a commit takes less time than a hand-over to
another thread and back.
"""

import sqlite3
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import chain, islice, takewhile
from pathlib import Path

from adapters.store.codec import KINDS, decode_record, encode_record, key_for
from adapters.store.formats import READ_MARKS, TABLES, Row
from adapters.store.sqlite_file import Checkpointer, connect, lock
from wcs.control.records import Order, Record, Task
from wcs.service.store import Batch, EventsGone, Marks, StoredEvent, StoreError, WorkKey

IN_MEMORY = ":memory:"
BULK = 200  # rows in one statement, which nearly halves the time to write an opening stock

_KEEP = "INSERT INTO records VALUES {} ON CONFLICT (kind, id) DO UPDATE SET body = excluded.body"
_KEEP_ONE, _KEEP_BULK = (_KEEP.format(",".join(["(?, ?, ?)"] * n)) for n in (1, BULK))


class SqliteStore:
    def __init__(self, location: str | Path) -> None:
        self._location = location
        with ExitStack() as opened:
            try:
                if str(location) == IN_MEMORY:
                    self.db = connect(IN_MEMORY)
                    opened.callback(self.db.close)
                else:
                    path = Path(location)
                    opened.callback(lock(path).close)
                    self.db = connect(path)
                    opened.callback(self.db.close)
                    opened.callback(Checkpointer(path.resolve()).close)
            except sqlite3.Error as error:
                raise StoreError(
                    f"{location} cannot be opened as a store ({error}): name a store, or a new"
                    " file in a folder that can be written."
                ) from None
            self._opened = opened.pop_all()

    async def take(self, waiting: Callable[[str], None] | None = None) -> Marks:
        with self._reporting():
            return Marks(*self.db.execute(READ_MARKS).fetchone())

    async def records(self) -> list[Record]:
        with self._reporting():
            rows = self.db.execute("SELECT kind, body FROM records")
            return [decode_record(kind, body) for kind, body in rows]

    async def commit(self, batch: Batch) -> None:
        db, marks = self.db, batch.marks
        with self._transaction():
            gone = [(KINDS[type(r)], key_for(r.id)) for r, on in batch.records.items() if not on]
            if gone:
                db.executemany("DELETE FROM records WHERE kind = ? AND id = ?", gone)
            rows = (_row(record) for record, kept in batch.records.items() if kept)
            while len(some := list(islice(rows, BULK))) == BULK:
                db.execute(_KEEP_BULK, list(chain.from_iterable(some)))
            db.executemany(_KEEP_ONE, some)
            if batch.ended:
                db.executemany(
                    "INSERT OR REPLACE INTO history VALUES (?, ?, ?, ?)",
                    ((*_row(work), marks.seq) for work in batch.ended),
                )
            if batch.events:
                db.executemany(
                    "INSERT OR REPLACE INTO events VALUES (?, ?, ?, ?, ?)",
                    (
                        (event.seq, marks.uptime_s, *(event.work or (None, None)), event.payload)
                        for event in batch.events
                    ),
                )
            db.execute(
                "UPDATE marks SET stream = ?, epoch = ?, seq = ?, published = ?, now_s = ?,"
                " uptime_s = ?",
                marks,
            )

    async def ended(self, keys: Collection[WorkKey]) -> dict[WorkKey, Task | Order]:
        query = "SELECT body FROM history WHERE kind = ? AND id = ?"
        with self._reporting():
            return {
                key: decode_record(key[0], body)
                for key in keys
                for (body,) in self.db.execute(query, key)
            }

    async def events_of(self, key: WorkKey) -> list[StoredEvent]:
        query = "SELECT seq, payload FROM events WHERE kind = ? AND id = ? ORDER BY seq"
        with self._reporting():
            return [StoredEvent(seq, payload, key) for seq, payload in self.db.execute(query, key)]

    async def events_after(self, seq: int, limit: int) -> list[StoredEvent]:
        query = "SELECT seq, payload, kind, id FROM events WHERE seq > ? ORDER BY seq LIMIT ?"
        with self._reporting():
            (pruned,) = self.db.execute("SELECT pruned FROM marks").fetchone()
            if seq < pruned:
                raise EventsGone(pruned + 1)
            return [
                StoredEvent(found, payload, (kind, name) if kind else None)
                for found, payload, kind, name in self.db.execute(query, (seq, limit))
            ]

    async def prune(self, before_uptime_s: float, limit: int) -> bool:
        db = self.db
        with self._reporting():
            pruned, published = db.execute("SELECT pruned, published FROM marks").fetchone()
            oldest = db.execute(
                "SELECT seq, uptime_s FROM events WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ?",
                (pruned, published, limit),
            )
            due = [seq for seq, _ in takewhile(lambda row: row[1] < before_uptime_s, oldest)]
            oldest.close()
        if not due:
            return False
        with self._transaction():
            work = db.execute("SELECT kind, id FROM history WHERE seq <= ?", (due[-1],)).fetchall()
            db.executemany("DELETE FROM history WHERE kind = ? AND id = ?", work)
            db.executemany("DELETE FROM events WHERE kind = ? AND id = ?", work)
            db.execute(
                "DELETE FROM events AS e WHERE seq > ? AND seq <= ?"
                " AND NOT EXISTS (SELECT 1 FROM records WHERE kind = e.kind AND id = e.id)"
                " AND NOT EXISTS (SELECT 1 FROM history WHERE kind = e.kind AND id = e.id)",
                (pruned, due[-1]),
            )
            db.execute("UPDATE marks SET pruned = ?", (due[-1],))
        return len(due) == limit

    async def replace(self, tables: Mapping[str, Iterable[Row]]) -> None:
        """Put these rows in place of all that it holds, in one transaction."""
        with self._transaction():
            for table, rows in tables.items():
                self.db.execute(f"DELETE FROM {table}")
                self.db.executemany(insert_into(table), rows)

    async def close(self) -> None:
        self._opened.close()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise StoreError(f"The store {self._location} failed: {error}.") from error

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with self._reporting(), self.db:  # which commits, or rolls back
            self.db.execute("BEGIN IMMEDIATE")
            yield


def insert_into(table: str) -> str:
    columns = TABLES[table]
    return f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"


def _row(record: Record) -> tuple[str, str, bytearray]:
    kind = KINDS[type(record)]
    body = bytearray(encode_record(kind, record))  # sqlite3 binds it faster than bytes
    return kind, key_for(record.id), body
