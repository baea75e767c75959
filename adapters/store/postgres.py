"""The store in PostgreSQL. A commit is one statement, which checks and renews the lease."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Self

from adapters.store.codec import KINDS, decode_record, encode_record, key_for
from adapters.store.formats import READ_MARKS, TABLES, Row, steps_from
from adapters.store.postgres_address import PostgresAddress
from adapters.store.postgres_lease import HELD, Lease, fenced, new_holder
from adapters.store.postgres_schema import migrate, prepare
from adapters.store.postgres_session import BULK_S, Session
from wcs.control.records import Order, Record, Task
from wcs.service.store import Batch, EventsGone, Marks, StoredEvent, WorkKey

ROW_S = 0.001  # what each record adds to the time that a commit may take

_COMMIT = fenced(
    f"""UPDATE marks SET stream = $6, epoch = $7, seq = $8, published = $9, now_s = $10,
        uptime_s = $11 WHERE {HELD}""",
    f"""DELETE FROM records AS r USING unnest($12::text[], $13::text[]) AS gone (kind, id)
        WHERE (r.kind, r.id) = (gone.kind, gone.id) AND {HELD}""",
    f"""INSERT INTO records (kind, id, body)
        SELECT * FROM unnest($14::text[], $15::text[], $16::bytea[]) WHERE {HELD}
        ON CONFLICT (kind, id) DO UPDATE SET body = excluded.body""",
    f"""INSERT INTO history (kind, id, body, seq)
        SELECT *, $8 FROM unnest($17::text[], $18::text[], $19::bytea[]) WHERE {HELD}
        ON CONFLICT (kind, id) DO UPDATE SET body = excluded.body, seq = excluded.seq""",
    f"""INSERT INTO events (seq, payload, kind, id, uptime_s)
        SELECT *, $11 FROM unnest($20::bigint[], $21::bytea[], $22::text[], $23::text[])
        WHERE {HELD} ON CONFLICT (seq) DO NOTHING""",
)
# The parts see the tables as they were before it, so the two sets of events do not overlap.
_PRUNE = fenced(
    f"DELETE FROM history WHERE seq <= $7 AND {HELD} RETURNING kind, id",
    "DELETE FROM events AS e USING part_0 AS work WHERE (e.kind, e.id) = (work.kind, work.id)",
    f"""DELETE FROM events AS e WHERE seq >= $6 AND seq <= $7 AND {HELD}
        AND NOT EXISTS (SELECT FROM records WHERE kind = e.kind AND id = e.id)
        AND NOT EXISTS (SELECT FROM history WHERE kind = e.kind AND id = e.id)""",
    f"UPDATE marks SET pruned = $7 WHERE {HELD}",
)
_ENDED = """
SELECT kind, id, body FROM unnest($1::text[], $2::text[]) AS wanted (kind, id)
JOIN history USING (kind, id)"""
_AFTER = """
SELECT pruned, e.* FROM marks LEFT JOIN (
    SELECT seq, payload, kind, id FROM events WHERE seq > $1 ORDER BY seq LIMIT $2
) AS e ON true ORDER BY e.seq"""
_OLDEST = """
SELECT seq, uptime_s FROM events
WHERE seq > (SELECT pruned FROM marks) AND seq <= (SELECT published FROM marks)
ORDER BY seq LIMIT $1"""
MAX_SEQ = 2**63 - 1


class PostgresStore:
    def __init__(self, address: PostgresAddress, site: str) -> None:
        holder = new_holder()
        self._name = f"site {site} in {address}"
        # Two, so that no reader delays a commit or a renewal.
        self.writer, self._reader = (Session(address, site, holder) for _ in range(2))
        self._lease = Lease(self.writer, holder, self._name)

    @classmethod
    async def open(cls, address: PostgresAddress, site: str) -> Self:
        store = cls(address, site)
        try:
            await prepare(store._reader, site, f"The store of {store._name}")
        except BaseException:
            await store.close()
            raise
        return store

    async def take(self, waiting: Callable[[str], None] | None = None) -> Marks:
        await self._lease.acquire(waiting or (lambda cause: None))
        [(found,)] = await self._reader.fetch("SELECT format FROM lease")
        if steps_from(found, self._name):
            async with self._lease.transaction() as db:
                await migrate(db, self._name)
        [marks] = await self._reader.fetch(READ_MARKS)
        return Marks(*marks)

    async def records(self) -> list[Record]:
        rows = await self._reader.fetch("SELECT kind, body FROM records", limit_s=BULK_S)
        return [decode_record(kind, body) for kind, body in rows]

    async def commit(self, batch: Batch) -> None:
        kept = _bodies(record for record, on in batch.records.items() if on)
        gone = [(KINDS[type(r)], key_for(r.id)) for r, on in batch.records.items() if not on]
        ended = _bodies(batch.ended)
        events = [(e.seq, e.payload, *(e.work or (None, None))) for e in batch.events]
        await self._lease.write(
            _COMMIT,
            *batch.marks,
            *_columns([key for key in gone if key not in kept], 2),
            *_columns(kept, 2),
            list(kept.values()),
            *_columns(ended, 2),
            list(ended.values()),
            *_columns(events, 4),
            limit_s=ROW_S * len(batch.records),
        )
        if self._lease.starting:
            self._lease.starting = False
            await self._lease.renew()

    async def ended(self, keys: Collection[WorkKey]) -> dict[WorkKey, Task | Order]:
        if not keys:
            return {}
        wanted = [(kind, key_for(name)) for kind, name in keys]
        rows = await self._reader.fetch(_ENDED, *_columns(wanted, 2))
        return {(kind, name): decode_record(kind, body) for kind, name, body in rows}

    async def events_of(self, key: WorkKey) -> list[StoredEvent]:
        query = "SELECT seq, payload FROM events WHERE kind = $1 AND id = $2"
        rows = await self._reader.fetch(query, key[0], key_for(key[1]))
        return sorted(StoredEvent(seq, payload, key) for seq, payload in rows)

    async def events_after(self, seq: int, limit: int) -> list[StoredEvent]:
        rows = await self._reader.fetch(_AFTER, min(seq, MAX_SEQ), limit)
        if seq < (pruned := rows[0][0]):
            raise EventsGone(pruned + 1)
        return [
            StoredEvent(found, payload, (kind, name) if kind else None)
            for _, found, payload, kind, name in rows
            if found is not None
        ]

    async def prune(self, before_uptime_s: float, limit: int) -> bool:
        self._lease.check()  # an idle controller makes no other call
        oldest = await self._reader.fetch(_OLDEST, limit)
        due = [seq for seq, _ in takewhile(lambda row: row[1] < before_uptime_s, oldest)]
        if due:
            await self._lease.write(_PRUNE, due[0], due[-1])
        return len(due) == limit

    async def replace(self, tables: Mapping[str, Iterable[Row]]) -> None:
        """Put these rows in place of all that it holds, in one transaction."""
        async with self._lease.transaction() as db:
            for table, rows in tables.items():
                await db.execute(f"DELETE FROM {table}")
                await db.copy_records_to_table(table, records=rows, columns=TABLES[table])

    async def close(self) -> None:
        try:
            await self._lease.release()
        finally:
            self.writer.close()
            self._reader.close()


def _bodies(records: Iterable[Record]) -> dict[tuple[str, str], bytes]:
    """By key, since one statement may write a row only once."""
    kinds = ((KINDS[type(record)], record) for record in records)
    return {(kind, key_for(record.id)): encode_record(kind, record) for kind, record in kinds}


def _columns(rows: Collection[Row], width: int) -> list[Sequence[object]]:
    return [[row[n] for row in rows] for n in range(width)]
