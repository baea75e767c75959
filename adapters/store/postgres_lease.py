"""The right to write a site's store. It expires by the database's clock, unless it is renewed."""

import asyncio
import secrets
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from time import monotonic

from adapters.store.formats import current_format, steps_from
from adapters.store.postgres_session import Connection, Session
from wcs.service.store import StoreError, Superseded

LEASE_S = 2.5
POLL_S = 0.1
# Reading a large stock blocks the holder's loop. Without this, two would depose each other in turn.
STARTING_S = 60

_LAPSED = f"""(holder IS NULL OR expires < clock_timestamp() AND NOT (
    starting AND expires + interval '{STARTING_S} s' > clock_timestamp()
    AND EXISTS (SELECT FROM pg_stat_activity WHERE application_name = holder)))"""
_LOOK = f"SELECT format, holder, {_LAPSED} FROM lease"
# A holder that froze within a transaction has the lease's row locked, until its session is ended.
_EVICT = f"""
SELECT pg_terminate_backend(pid) FROM lease JOIN pg_stat_activity ON application_name = holder
WHERE {_LAPSED} AND usename = session_user"""
_EXTEND = "expires = clock_timestamp() + make_interval(secs => $2), starting = $3"
_CLAIM = f"""
UPDATE lease SET holder = $1, {_EXTEND}, turn = 0
WHERE one = (
    SELECT one FROM lease WHERE (holder = $1 OR {_LAPSED}) AND format <= $4 FOR UPDATE SKIP LOCKED
) RETURNING true"""
_RENEW = f"UPDATE lease SET {_EXTEND} WHERE holder = $1 RETURNING true"
# `turn` counts attempts. It stops one that was given up from landing after its successor, and
# shows a database that has lost confirmed commits.
_FENCE = f"""WITH held AS (
    UPDATE lease SET {_EXTEND}, turn = $5 WHERE holder = $1 AND turn >= $4 AND turn < $5
    RETURNING true
)"""
HELD = "EXISTS (SELECT FROM held)"


def fenced(*parts: str) -> str:
    """One statement for `Lease.write`. Each part must depend on HELD; theirs are $6 onward."""
    named = "".join(f", part_{n} AS ({part})" for n, part in enumerate(parts))
    return f"{_FENCE}{named} SELECT FROM held"


def longest_wait_s() -> float:
    """Until the lease of a holder that has died can be had."""
    return LEASE_S + 5 * POLL_S


def new_holder() -> str:
    """Also its sessions' application name, which PostgreSQL limits to 63 ASCII characters."""
    host = socket.gethostname().encode("ascii", "ignore").decode()[:40]
    return f"wcs-{secrets.token_hex(6)}@{host}"


class Lease:
    def __init__(self, session: Session, holder: str, name: str) -> None:
        self._session, self._holder, self._name = session, holder, name
        self.starting = True
        self._lost = False
        self._confirmed = self._turn = 0
        self._renewed_s = 0.0
        self._keeper: asyncio.Task[None] | None = None

    async def acquire(self, waiting: Callable[[str], None]) -> None:
        """Wait for it, through any absence of the database."""
        answered_s = patient_s = monotonic()
        while self._keeper is None:
            found = 0
            try:
                [(found, holder, lapsed)] = await self._session.fetch(_LOOK)
                if monotonic() - answered_s > LEASE_S / 2:
                    patient_s = monotonic() + LEASE_S  # the holder could not renew it either
                answered_s = monotonic()
                free = holder in (None, self._holder) or (lapsed and answered_s >= patient_s)
                if free and await self._claim():
                    self._keeper = asyncio.create_task(self._keep(), name="lease")
                    return
                cause = f"{holder or 'Another controller'} holds {self._name}."
            except StoreError as error:
                cause = str(error)
            steps_from(found, self._name)
            waiting(cause)
            await asyncio.sleep(POLL_S)

    async def write(self, statement: str, *arguments: object, limit_s: float = 0.0) -> None:
        """Run a `fenced` statement, which also renews the lease. Raises Superseded."""
        self.check()
        self._turn = turn = self._turn + 1
        terms, sent_s = (*self._terms(), self._confirmed, turn), monotonic()
        self._lost |= not await self._session.fetch(statement, *terms, *arguments, limit_s=limit_s)
        self.check()
        self._confirmed, self._renewed_s = turn, sent_s

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        """For the long writes that come before the first commit. Raises Superseded."""
        async with self._session.connection(None) as db:
            await db.execute("BEGIN")  # a failure closes the connection, which rolls it back
            self._lost |= not await db.fetch(_RENEW, *self._terms())
            self.check()
            yield db
            await db.execute("COMMIT")

    def check(self) -> None:
        if self._lost:
            raise Superseded(
                f"This controller no longer holds {self._name}: another has taken over, or the"
                " database has gone back to an earlier state."
            )

    async def renew(self) -> None:
        with suppress(StoreError):  # the next commit reports it
            sent_s = monotonic()
            self._lost |= not await self._session.fetch(_RENEW, *self._terms())
            self._renewed_s = sent_s

    async def release(self) -> None:
        if keeper := self._keeper:
            self._keeper = None
            keeper.cancel()
            await asyncio.wait([keeper])
            with suppress(StoreError, TimeoutError):  # then it expires
                async with asyncio.timeout(LEASE_S):
                    free = "UPDATE lease SET holder = NULL WHERE holder = $1"
                    await self._session.fetch(free, self._holder)

    def _terms(self) -> tuple[str, float, bool]:
        return self._holder, LEASE_S, self.starting

    async def _claim(self) -> bool:
        await self._session.fetch(f"{_EVICT} AND holder <> $1", self._holder)
        return bool(await self._session.fetch(_CLAIM, *self._terms(), current_format()))

    async def _keep(self) -> None:
        """On the event loop, so that a controller which hangs loses its lease."""
        while not self._lost:
            await asyncio.sleep(LEASE_S / 10)
            if monotonic() - self._renewed_s >= LEASE_S / 7:
                await self.renew()
