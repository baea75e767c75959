"""Prometheus itself accepts the settings, the rules and the dashboard's queries."""

import json
import os
import re
import shutil
import subprocess

import pytest

from tests.config.shipped import ALERTS, PROMETHEUS, TARGETS, read


@pytest.fixture
def promtool():
    if (program := shutil.which("promtool")) is None:
        required = os.environ.get("WCS_TEST_PROMTOOL") == "required"
        (pytest.fail if required else pytest.skip)("promtool is missing: install Prometheus")

    def run(*arguments):
        done = subprocess.run([program, *arguments], capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def test_the_scrape_settings_are_valid_and_load_every_rule(promtool, tmp_path):
    shutil.copy(PROMETHEUS / "alerts.yml", tmp_path)
    (tmp_path / "wcs_viewer_token").write_text("promtool wants the file to exist")
    settings = tmp_path / "prometheus.yml"
    settings.write_text(read("config/prometheus/prometheus.yml").replace("/run/secrets/", ""))
    assert f"SUCCESS: {len(ALERTS)} rules found" in promtool("check", "config", settings)


def test_alerts_fire_when_their_unit_tests_say(promtool):
    assert "SUCCESS" in promtool("test", "rules", PROMETHEUS / "alerts.test.yml")


def test_every_dashboard_query_parses(promtool, tmp_path):
    rules = [{"record": f"query_{n}", "expr": target["expr"]} for n, target in enumerate(TARGETS)]
    file = tmp_path / "queries.yml"
    file.write_text(json.dumps({"groups": [{"name": "dashboard", "rules": rules}]}))
    assert f"SUCCESS: {len(TARGETS)} rules found" in promtool("check", "rules", file)


def test_every_alert_has_a_unit_test_and_is_documented():
    tested = re.findall(r"alertname: (\w+)", read("config/prometheus/alerts.test.yml"))
    assert set(tested) == set(ALERTS)
    assert re.findall(r"(?m)^\| `(Wcs\w+)`", read("docs/monitoring.md")) == list(ALERTS)


@pytest.mark.parametrize("alert", ALERTS)
def test_an_alert_links_to_a_section_that_exists(alert):
    ((page, anchor),) = re.findall(r"runbook: (\S+)#(\S+)", ALERTS[alert])
    headings = re.findall(r"(?m)^#+ (.*)", read(page))
    assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
