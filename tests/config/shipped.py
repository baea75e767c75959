"""The shipped monitoring files, and the queries in them."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PROMETHEUS = ROOT / "config" / "prometheus"
DASHBOARD = json.loads((ROOT / "config/grafana/dashboards/wcs.json").read_text(encoding="utf-8"))
TARGETS = [target for panel in DASHBOARD["panels"] for target in panel.get("targets", ())]


def read(path: str) -> str:
    return (ROOT / path).read_text(encoding="utf-8")


def _alerts() -> dict[str, str]:
    text = re.sub(r"(?m)^ *#.*\n", "", read("config/prometheus/alerts.yml"))
    return dict(rule.split("\n", 1) for rule in text.split("- alert: ")[1:])


ALERTS = _alerts()  # each one's YAML, by its name
