"""One connection to PostgreSQL, made anew after any failure."""

import asyncio
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, TypeAlias

import asyncpg

from adapters.store.postgres_address import UNREADABLE_URL, PostgresAddress
from wcs.service.store import StoreError

Connection: TypeAlias = "asyncpg.Connection[asyncpg.Record]"  # generic only in the stubs

ANSWER_S = 5.0  # a database that takes longer has gone
BULK_S = 600.0  # for a whole stock at once
SCHEMA_PREFIX = "wcs_"

# Every statement here goes by an index. Planned while a table is small, one would scan it instead,
# and go on doing so as it grows.
_SETUP = """
SET plan_cache_mode = force_generic_plan; SET jit = off;
SET enable_seqscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 1; SET tcp_keepalives_count = 5;
SET default_transaction_isolation = 'read committed';
SELECT set_config('synchronous_commit', 'on', false)
WHERE current_setting('synchronous_commit') = 'off';
"""
_FAILURES = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError, OSError)


def schema_of(site: str) -> str:
    """Quoted. Each site has a schema, and so a format and a lease of its own."""
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,59}", site):
        raise StoreError(
            f"A store in PostgreSQL needs the site's name, of up to 59 letters, digits, - and _;"
            f" {site!r} is none."
        )
    return f'"{SCHEMA_PREFIX}{site}"'


def _cause(error: Exception) -> str:
    if isinstance(error, asyncpg.InternalClientError):  # how it meets a session just ended
        return f"the connection broke ({error})"
    return str(error).partition("\n")[0].rstrip(".") or "it does not answer"


class Session:
    """Calls take turns. Each raises StoreError if the database fails, or does not answer."""

    def __init__(self, address: PostgresAddress, site: str | None, application: str) -> None:
        self._address, self._application = address, application
        self._setup = _SETUP + (f"SET search_path = {schema_of(site)}" if site is not None else "")
        self._db: Connection | None = None
        self._turn = asyncio.Lock()

    async def fetch(self, query: str, *arguments: object, limit_s: float = 0.0) -> list[Any]:
        """One statement, which is one transaction and, once prepared, one round trip."""
        async with self.connection(limit_s) as db:
            return list(await db.fetch(query, *arguments))

    @asynccontextmanager
    async def connection(self, limit_s: float | None = 0.0) -> AsyncIterator[Connection]:
        """The block may take `limit_s` beyond the usual, or with None, any time."""
        async with self._turn:
            try:
                if self._db is None or self._db.is_closed():
                    async with asyncio.timeout(ANSWER_S):
                        self._db = await self._connect()
                        await self._db.execute(self._setup)
                async with asyncio.timeout(None if limit_s is None else ANSWER_S + limit_s):
                    yield self._db
            except BaseException as error:
                self.close()  # what state it is in is unknown
                if isinstance(error, _FAILURES):
                    raise StoreError(
                        f"The store {self._address} failed: {_cause(error)}."
                    ) from None
                raise

    def close(self) -> None:
        if self._db is not None:
            self._db.terminate()
            self._db = None

    async def _connect(self) -> Connection:
        try:
            return await asyncpg.connect(
                self._address.url,
                server_settings={"application_name": self._application},
                max_cached_statement_lifetime=0,
            )
        except OSError:
            raise  # a refused certificate is a ValueError too
        except (ValueError, IndexError, OverflowError):  # whose text may quote the URL
            raise StoreError(UNREADABLE_URL) from None
