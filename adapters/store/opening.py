"""From what a user names as the store to an open one."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from adapters.store.postgres_address import PostgresAddress
from adapters.store.sqlite import SqliteStore
from wcs.service.store import StoreError

if TYPE_CHECKING:
    from adapters.store.postgres import PostgresStore


def locate(location: str | Path) -> Path | PostgresAddress:
    """Raises StoreError, and never repeats what may hold a password."""
    text = str(location).strip()
    if re.match(r"postgres(ql)?:", text, re.IGNORECASE) or re.search(r"\bpassword\s*=", text):
        return PostgresAddress.parse(text)
    scheme, is_url, _ = text.partition("://")
    if is_url:
        raise StoreError(
            f"There is no store for {scheme}:// addresses: name a SQLite file, or postgresql://."
        )
    return Path(location)


async def open_store(location: str | Path, site: str = "") -> "SqliteStore | PostgresStore":
    """Open or create a SQLite file (`:memory:` keeps nothing), or a site's part of a database.

    Raises StoreError, with a message for the user. The caller closes the store.
    """
    if isinstance(place := locate(location), Path):
        return SqliteStore(location)
    from adapters.store.postgres import PostgresStore  # the driver is slow to import

    return await PostgresStore.open(place, site)
