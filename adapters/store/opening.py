"""From what a user names as the store to an open one."""

from pathlib import Path

from wcs.service.store import Store


async def open_store(location: str | Path) -> Store:
    """Open or create the SQLite file at `location`; `:memory:` keeps nothing.

    Raises StoreError, with a message for the user. The caller closes the store.
    """
    raise NotImplementedError
