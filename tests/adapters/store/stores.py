"""What the tests of both kinds of store share."""

from contextlib import asynccontextmanager
from dataclasses import asdict

from adapters.store.opening import open_store

KINDS = ("sqlite", "postgresql")
SITE = "test"


def contents(records):
    return {(type(record), record.id): asdict(record) for record in records}


@asynccontextmanager
async def opened(location, site=SITE):
    store = await open_store(location, site)
    try:
        yield store
    finally:
        await store.close()


@asynccontextmanager
async def taken(location, site=SITE):
    async with opened(location, site) as store:
        await store.take()
        yield store


async def sql(store, query):
    """On the connection by which the store writes."""
    if hasattr(store, "db"):
        return store.db.execute(query).fetchall()
    return [tuple(row) for row in await store.writer.fetch(query)]
