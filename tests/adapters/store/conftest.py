import os

import pytest

from adapters.store.opening import open_store
from tests.adapters.store.stores import KINDS, SITE
from tests.fixtures.postgres import own_postgres, programs


@pytest.fixture(scope="session")
def server():
    if programs() is None:
        missing = pytest.fail if os.environ.get("WCS_TEST_POSTGRES") == "required" else pytest.skip
        missing("PostgreSQL is not installed")
    with own_postgres() as server:
        yield server


@pytest.fixture(scope="session")
def database(server):
    return server.new_database()


@pytest.fixture
def url(server, database):
    """Of a database that holds no site. Emptying one is quicker than making one."""
    yield database
    server.start()
    drops = "SELECT format('DROP SCHEMA %I CASCADE', nspname) FROM pg_namespace"
    server.sql(database, f"{drops} WHERE nspname LIKE 'wcs%' \\gexec")


@pytest.fixture(params=KINDS)
def kind(request):
    return request.param


@pytest.fixture
def location(kind, request, tmp_path):
    return tmp_path / "site.db" if kind == "sqlite" else request.getfixturevalue("url")


@pytest.fixture
async def store(location):
    store = await open_store(location, SITE)
    await store.take()
    yield store
    await store.close()


@pytest.fixture
def short_lease(monkeypatch):
    monkeypatch.setattr("adapters.store.postgres_lease.LEASE_S", 0.3)
    monkeypatch.setattr("adapters.store.postgres_lease.POLL_S", 0.01)
