"""One consistent view of a store, which neither waits for its controller nor holds it up."""

import sqlite3
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, closing, contextmanager
from pathlib import Path
from typing import Any

from adapters.store.codec import decode_record
from adapters.store.formats import require_current
from adapters.store.opening import locate
from adapters.store.postgres_address import PostgresAddress
from adapters.store.postgres_schema import sites_in
from adapters.store.postgres_session import Connection, Session
from adapters.store.sqlite_file import format_of
from wcs.control.records import DispenserStock, LotHold
from wcs.inventory.load import Load
from wcs.service.store import StoreError

_READER = "wcs-reader"


@contextmanager
def reading_file(path: Path) -> Iterator[sqlite3.Connection]:
    """A store or a backup, of this format or an older one."""
    if not path.is_file():
        raise StoreError(f"There is no file {path}: name a store or a backup.")
    try:
        # Not read-only, which would leave the log's files behind when no controller runs.
        uri = f"{path.resolve().as_uri()}?mode=rw"
        with closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as db:
            if not format_of(db, path):
                raise StoreError(f"{path} is empty: name a store or a backup.")
            yield db
    except sqlite3.Error as error:
        raise StoreError(f"{path} cannot be read as a store or a backup: {error}.") from None


@asynccontextmanager
async def reading_database(address: PostgresAddress, site: str | None) -> AsyncIterator[Connection]:
    """`site` may be left out if the database holds only one."""
    with closing(Session(address, None, _READER)) as session:
        sites = await sites_in(session)
    if site is None and len(sites) == 1:
        site = sites[0]
    if site not in sites:
        cure = f"Choose with --site from: {', '.join(sites)}." if sites else "Check the URL."
        holds = f"no site {site}" if site else "several sites" if sites else "no store"
        raise StoreError(f"{address} holds {holds}. {cure}")
    with closing(Session(address, site, _READER)) as session:
        async with session.connection(None) as db:
            await db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            found = await db.fetchval("SELECT format FROM lease")
            require_current(found, f"Site {site} in {address}")
            yield db


async def read_stock_records(
    location: str | Path, site: str | None = None
) -> tuple[list[Load], list[LotHold]]:
    records = await _read("'load', 'lot_hold'", location, site)
    loads = [record for record in records if isinstance(record, Load)]
    return loads, [record for record in records if isinstance(record, LotHold)]


async def read_dispenser_stock(
    location: str | Path, site: str | None = None
) -> list[DispenserStock]:
    return await _read("'dispenser_stock'", location, site)


async def _read(kinds: str, location: str | Path, site: str | None) -> list[Any]:
    query = f"SELECT kind, body FROM records WHERE kind IN ({kinds}) ORDER BY id"
    if isinstance(place := locate(location), Path):
        with reading_file(place) as file:
            require_current(format_of(file, place), place)
            return [decode_record(kind, body) for kind, body in file.execute(query)]
    async with reading_database(place, site) as db:
        return [decode_record(kind, body) for kind, body in await db.fetch(query)]
