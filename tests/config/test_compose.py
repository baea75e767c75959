"""The compose file agrees with the files around it, and opens nothing to the network."""

import re

from tests.config.shipped import ROOT, read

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
