"""The stored format, as the steps that lead to it from an empty store.

A released step is never edited: a change is a new step at the end. A new field with a default
needs none.
"""

import json
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from wcs.service.store import Marks, StoreError

# Both stores have these tables and columns, so that rows can be copied from one to the other.
TABLES = {
    "marks": (*Marks._fields, "pruned"),
    "records": ("kind", "id", "body"),
    "history": ("kind", "id", "body", "seq"),
    "events": ("seq", "uptime_s", "kind", "id", "payload"),
}
WITH_BODIES = ("records", "history")
READ_MARKS = f"SELECT {', '.join(Marks._fields)} FROM marks"

Row = Sequence[Any]


class Migration(NamedTuple):
    sqlite: Sequence[str] = ()
    postgres: Sequence[str] = ()
    # Changes a record's JSON in place, given its kind. It runs after the statements.
    rewrite: Callable[[str, dict[str, Any]], None] | None = None

    def rewritten(self, kind: str, body: bytes) -> bytes:
        fields = json.loads(body)
        if self.rewrite:
            self.rewrite(kind, fields)
        return json.dumps(fields, separators=(",", ":"), ensure_ascii=False).encode()


_TABLES = Migration(
    sqlite=(
        """CREATE TABLE marks (
    stream TEXT NOT NULL, epoch INTEGER NOT NULL, seq INTEGER NOT NULL,
    published INTEGER NOT NULL, now_s REAL NOT NULL, uptime_s REAL NOT NULL,
    pruned INTEGER NOT NULL  -- the stream is whole after this seq
)""",
        "INSERT INTO marks VALUES ('', 0, 0, 0, 0, 0, 0)",
        # Not WITHOUT ROWID: every search would then read the whole body of a large order.
        """CREATE TABLE records (
    kind TEXT NOT NULL, id TEXT NOT NULL, body BLOB NOT NULL, PRIMARY KEY (kind, id)
)""",
        """CREATE TABLE history (
    kind TEXT NOT NULL, id TEXT NOT NULL, body BLOB NOT NULL,
    seq INTEGER NOT NULL,  -- the last event of the batch in which it ended
    PRIMARY KEY (kind, id)
)""",
        "CREATE INDEX history_by_age ON history (seq)",
        """CREATE TABLE events (
    seq INTEGER PRIMARY KEY, uptime_s REAL NOT NULL, kind TEXT, id TEXT, payload BLOB NOT NULL
)""",
        "CREATE INDEX events_by_work ON events (kind, id) WHERE id IS NOT NULL",
    ),
    postgres=(
        """CREATE TABLE marks (
            stream text NOT NULL, epoch bigint NOT NULL, seq bigint NOT NULL,
            published bigint NOT NULL, now_s float8 NOT NULL, uptime_s float8 NOT NULL,
            pruned bigint NOT NULL
        )""",
        "ALTER TABLE marks REPLICA IDENTITY FULL",  # or a published database refuses updates
        "INSERT INTO marks VALUES ('', 0, 0, 0, 0, 0, 0)",
        """CREATE TABLE records (
            kind text COLLATE "C", id text COLLATE "C", body bytea NOT NULL, PRIMARY KEY (kind, id)
        ) WITH (fillfactor = 80)""",
        """CREATE TABLE history (
            kind text COLLATE "C", id text COLLATE "C", body bytea NOT NULL, seq bigint NOT NULL,
            PRIMARY KEY (kind, id)
        )""",
        "CREATE INDEX history_by_age ON history (seq)",
        """CREATE TABLE events (
            seq bigint PRIMARY KEY, uptime_s float8 NOT NULL,
            kind text COLLATE "C", id text COLLATE "C", payload bytea NOT NULL
        )""",
        "CREATE INDEX events_by_work ON events (kind, id) WHERE id IS NOT NULL",
    ),
)

MIGRATIONS = [_TABLES]  # a store of format n has had the first n


def current_format() -> int:
    return len(MIGRATIONS)


def steps_from(found: int, name: object) -> list[Migration]:
    """What a store of format `found` still needs. Raises StoreError if it is newer."""
    if found > current_format():
        raise StoreError(
            f"{name} has store format {found}, and this release reads up to format"
            f" {current_format()}: run the release that wrote it, or a later one."
        )
    return MIGRATIONS[found:]


def require_current(found: int, name: object) -> None:
    """For readers, which must not migrate a store under its controller."""
    if steps_from(found, name):
        raise StoreError(
            f"{name} has the older store format {found}: use the release that serves it, or"
            " start `wcs serve` of this release on it first."
        )
