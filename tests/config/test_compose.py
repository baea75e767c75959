"""The compose file agrees with the files around it, and opens nothing to the network."""

import re

import httpx

from adapters.web.server import serve_web
from tests.config.shipped import ROOT, read
from tests.service.rig import running

COMPOSE = read("compose.yaml")


def test_ports_are_published_on_loopback_only():
    published = " ".join(re.findall(r"ports:((?:\n +- .*)+|.*)", COMPOSE))
    assert re.findall(r"- (\S+)", published) == [
        f'"127.0.0.1:{ports}"' for ports in ("18830:1883", "8080:8080", "9090:9090", "3000:3000")
    ]
    assert COMPOSE.count("ports:") == 4


def test_every_secret_that_is_read_comes_from_the_environment():
    wanted = re.findall(r"/run/secrets/(\w+)", COMPOSE + read("config/prometheus/prometheus.yml"))
    assert set(wanted) == set(re.findall(r"(\w+): \{environment: \w+\}", COMPOSE))


def test_mounted_folders_exist():
    mounted = re.findall(r"- \./(\S+?):", COMPOSE)
    assert [(ROOT / folder).is_dir() for folder in mounted] == [True] * 3


def test_the_broker_is_tuned_like_the_shipped_one():
    tuning = r"(?m)^ *((?:set_tcp_nodelay|max_\w+|persistence|autosave_interval) .*)"
    assert re.findall(tuning, COMPOSE) == re.findall(tuning, read("config/mosquitto.conf")) != []


async def test_prometheus_may_read_the_composed_controller_and_no_more(monkeypatch, tmp_path):
    for secret in ("wcs_token", "wcs_viewer_token"):
        (tmp_path / secret).write_text(f"secret-of-{secret}")
    for name, value in re.findall(r"(?m)^ +(WCS_\w+): (\S+)", COMPOSE):
        monkeypatch.setenv(name, value.replace("/run/secrets", str(tmp_path)))
    settings = read("config/prometheus/prometheus.yml")
    (secret,) = re.findall(r"credentials_file: /run/secrets/(\w+)", settings)
    (target,) = re.findall(r'targets: \["(.*)"\]', settings)
    headers = {"Host": target, "Authorization": f"Bearer secret-of-{secret}"}
    async with (
        running() as rig,
        serve_web(rig.service, rig.metrics.render) as web,
        httpx.AsyncClient(base_url=web.url, headers=headers, trust_env=False) as http,
    ):
        assert "wcs_ready 1.0" in (await http.get("/metrics")).text
        pause = await http.post("/api/v1/verbs/pause", json={"by": "ana", "target": "site"})
        assert pause.json()["reason"] == "view_only"
