import signal

import httpx
import pytest

from adapters.metrics import Metrics
from adapters.store.opening import open_store
from adapters.web.server import CannotListen, serve_web
from tests.service.rig import SITE, MemoryLink
from wcs.service.service import Service


async def test_address_beyond_loopback_is_refused_without_a_token(rig):
    with pytest.raises(CannotListen, match="WCS_TOKEN"):
        async with serve_web(rig.service, rig.metrics.render, host="0.0.0.0"):
            pass


@pytest.mark.parametrize("header", [{"Origin": "http://site.example"}, {"Host": "site.example"}])
async def test_other_websites_cannot_act_through_a_browser(http, header):
    task = {"id": "t1", "type": "retrieve", "load": "T1"}
    assert (await http.post("/api/v1/tasks", json=task, headers=header)).status_code == 403
    own = {"Origin": str(http.base_url)}
    assert (await http.post("/api/v1/tasks", json=task, headers=own)).status_code == 202


async def test_taken_port_is_named(rig, http):
    port = http.base_url.port
    with pytest.raises(CannotListen, match=f"port {port} of 127.0.0.1"):
        async with serve_web(rig.service, rig.metrics.render, port=port):
            pass


async def test_signals_are_left_alone(rig):
    before = signal.getsignal(signal.SIGTERM), signal.getsignal(signal.SIGINT)
    async with serve_web(rig.service, rig.metrics.render):
        assert (signal.getsignal(signal.SIGTERM), signal.getsignal(signal.SIGINT)) == before


async def test_probes_answer_before_the_service_has_started():
    store, metrics = await open_store(":memory:"), Metrics()
    service = Service(SITE, store, MemoryLink())
    metrics.watch(service)
    async with (
        serve_web(service, metrics.render) as web,
        httpx.AsyncClient(base_url=web.url, trust_env=False) as http,
    ):
        paths = "/healthz", "/readyz", "/api/v1/stock"
        assert [(await http.get(path)).status_code for path in paths] == [200, 503, 503]
        assert "wcs_ready 0.0" in (await http.get("/metrics")).text
    await store.close()
