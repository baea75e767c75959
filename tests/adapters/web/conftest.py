import httpx
import pytest

from adapters.web.server import serve_web
from tests.service.rig import running


@pytest.fixture(autouse=True)
def no_token(monkeypatch):
    monkeypatch.delenv("WCS_TOKEN", raising=False)


@pytest.fixture
def warehouse():
    """A test file may give another `site` and `stock`."""
    return {}


@pytest.fixture
async def rig(warehouse):
    async with running(**warehouse) as rig:
        yield rig


@pytest.fixture
async def http(rig):
    async with (
        serve_web(rig.service, rig.metrics.render) as web,
        httpx.AsyncClient(base_url=web.url, trust_env=False, timeout=20) as client,
    ):
        yield client
