"""From a backup to a store that is a new stream, and opens with the site paused."""

import secrets
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path

from adapters.store.codec import KINDS, decode_record, encode_record
from adapters.store.formats import READ_MARKS, Row, current_format
from adapters.store.opening import locate, open_store
from adapters.store.postgres_lease import longest_wait_s
from adapters.store.reading import reading_file
from adapters.store.sqlite_file import format_of, migrate
from wcs.control.alarms import Alarms
from wcs.control.records import Record, Stop
from wcs.control.stops import SITE
from wcs.protocol.events import Event, encode_event, iso_time
from wcs.service.store import Marks, StoreError

_DETAIL = (
    "The store was restored from a backup, and knows nothing of what has happened since."
    " The site is paused: check its stock and its open work, then resume it."
)


async def restore(
    file: Path, location: str | Path, site: str = "", *, replace: bool = False
) -> Marks:
    """All or nothing. A store that has been used is refused, unless `replace` is given."""
    place, asked_s = locate(location), time.monotonic()

    def give_up(cause: str) -> None:
        if time.monotonic() - asked_s > longest_wait_s():  # a dead controller's lease has ended
            raise StoreError(f"{cause} Stop the site's standbys and its controller first.")

    with _sound_backup(file) as backup:
        store = await open_store(location, site)
        try:
            before = await store.take(give_up)
            if before.epoch and not replace:
                raise StoreError(
                    f"{place} already holds a store: name a new one, or add --replace to"
                    " discard what it holds."
                )
            await store.replace(_as_new_stream(backup, before.epoch))
            return await store.take()
        finally:
            await store.close()


@contextmanager
def _sound_backup(file: Path) -> Iterator[sqlite3.Connection]:
    """In the current format, and checked before any store is touched."""
    with ExitStack() as stack:
        db = stack.enter_context(reading_file(file))
        if format_of(db, file) < current_format():
            scratch = stack.enter_context(closing(sqlite3.connect("", isolation_level=None)))
            db.backup(scratch)
            migrate(db := scratch, file)
        db.execute("BEGIN")
        if (verdict := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise StoreError(f"{file} is damaged ({' '.join(verdict.split())}): use another.")
        for kind, body in db.execute("SELECT kind, body FROM records"):
            decode_record(kind, body)
        yield db


def _as_new_stream(backup: sqlite3.Connection, epoch: int) -> dict[str, Iterable[Row]]:
    """The old events keep their payloads, and move to seq 0 and below.

    So a repeat is answered in the very words of the first answer, what was not yet published
    still goes out, and retention ends them all in time.
    """
    old, unix_s = Marks(*backup.execute(READ_MARKS).fetchone()), time.time()
    (pruned,) = backup.execute("SELECT pruned FROM marks").fetchone()
    marks = old._replace(
        stream=secrets.token_hex(4),
        epoch=max(old.epoch, epoch, int(unix_s)),
        seq=1,
        published=old.published - old.seq,
    )
    records, raised = _pause(old.now_s)
    raised.stream, raised.seq, raised.time = marks.stream, marks.seq, iso_time(unix_s)
    added = {(KINDS[type(record)], record.id): record for record in records}
    shift = (old.seq,)
    return {
        "marks": [(*marks, pruned - old.seq)],
        "records": chain(
            (r for r in backup.execute("SELECT kind, id, body FROM records") if r[:2] not in added),
            ((kind, key, encode_record(kind, record)) for (kind, key), record in added.items()),
        ),
        "history": backup.execute("SELECT kind, id, body, seq - ? FROM history", shift),
        "events": chain(
            backup.execute("SELECT seq - ?, uptime_s, kind, id, payload FROM events", shift),
            [(marks.seq, marks.uptime_s, None, None, encode_event(raised))],
        ),
    }


def _pause(now_s: float) -> tuple[list[Record], Event]:
    events: list[Event] = []
    alarms = Alarms((), lambda: now_s, lambda record, kept: None, events.append)
    alarms.sound("records_behind", SITE, _DETAIL)
    return [Stop(f"paused:{SITE}", "paused", SITE, "wcs"), *alarms.values()], events[0]
