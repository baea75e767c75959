"""From what a user names as the store to an open one."""

from pathlib import Path

from adapters.store.sqlite import SqliteStore
from wcs.service.store import Store, StoreError


async def open_store(location: str | Path) -> Store:
    """Open or create the SQLite file at `location`; `:memory:` keeps nothing.

    Raises StoreError, with a message for the user. The caller closes the store.
    """
    scheme, is_url, _ = str(location).partition("://")
    if is_url:  # the rest may hold a password
        raise StoreError(f"There is no store for {scheme}:// addresses: name a SQLite file.")
    return SqliteStore(location)
