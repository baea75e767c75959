import pytest

from adapters.store.opening import open_store


@pytest.fixture
def location(tmp_path):
    return tmp_path / "site.db"


@pytest.fixture
async def store(location):
    store = await open_store(location)
    yield store
    await store.close()
