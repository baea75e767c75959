"""Every metric, label and label value that the rules and the dashboard name is really served."""

import re

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from adapters.web.server import serve_web
from tests.adapters.web.sites import block_and_line
from tests.config.shipped import ALERTS, TARGETS
from tests.service.rig import retrieve, running, until
from tests.sites import combined
from wcs.protocol.work import Line, NewOrder

# What Prometheus adds by itself.
TARGET_LABELS = {"job": {"wcs"}, "site": {"$site"}, "instance": set()}
OWN_METRICS = {"up": {}, "ALERTS": {"alertstate": {"firing"}}}

GROUPING = re.compile(r"\b(?:by|without|on|ignoring) \(([^)]*)\)")
SELECTOR = re.compile(r"\b([A-Za-z_]\w*)\b(?!\()(?:\{([^}]*)\})?")
OPERATORS = {"and", "or", "unless", "group_left", "sum", "min", "max", "avg", "count"}


def unknown(query, caption, served):
    """What `query`, and the text that is shown with its result, name in vain."""
    faults, labels = [], set()
    for metric, matchers in SELECTOR.findall(GROUPING.sub("", query)):
        if metric in served:
            known = TARGET_LABELS | served[metric]
            labels |= known.keys()
            for label, values in re.findall(r'(\w+)[=!~]+"([^"]*)"', matchers):
                lacking = set(values.split("|")) - known.get(label, set())
                faults += [f"{label}={value}" for value in sorted(lacking)]
        elif metric not in OPERATORS:
            faults.append(metric)
    named = re.findall(r"\w+", " ".join(GROUPING.findall(query)))
    named += re.findall(r"\{\{(?: \$labels\.)?(\w+)", caption)
    return faults + [label for label in named if label not in labels]


@pytest.fixture
async def served():
    """Each metric's labels and their values, once a task and an order have completed.

    Further sites add those that only their kinds of equipment have.
    """
    async with (
        running() as rig,
        serve_web(rig.service, rig.metrics.render) as web,
        httpx.AsyncClient(trust_env=False, timeout=20) as http,
    ):
        await rig.service.submit(retrieve("task-1", "T/3"))
        await rig.service.submit(NewOrder(id="order-1", lines=(Line(sku="MUG", quantity=3),)))
        await until(lambda: not (rig.service.controller.tasks or rig.service.controller.orders))
        text = (await http.get(f"{web.url}/metrics")).text
    for site in (combined(), block_and_line()):
        async with running(site=site, stock=[]) as rig:
            text += rig.metrics.render().decode()
    found = dict(OWN_METRICS)
    for family in text_string_to_metric_families(text):
        if family.type == "counter":  # one by reason has no sample until its first failure
            found.setdefault(f"{family.name}_total", {})
        for sample in family.samples:
            labels = found.setdefault(sample.name, {})
            for label, value in sample.labels.items():
                labels.setdefault(label, set()).add(value)
    return found


async def test_rules_and_dashboard_name_only_what_is_served(served):
    uses = [(target["expr"], target["legendFormat"]) for target in TARGETS]
    for rule in ALERTS.values():
        uses += re.findall(r"(?s)expr: (.*?)\n +(?:for|labels):.*summary: (.*?)\n", rule)
    assert len(uses) == len(TARGETS) + len(ALERTS)
    faults = {query: unknown(query, caption, served) for query, caption in uses}
    assert {query: names for query, names in faults.items() if names} == {}


@pytest.mark.parametrize(
    ("query", "caption", "fault"),
    [
        ("rate(wcs_gone_total[5m]) > 0", "", "wcs_gone_total"),
        ('wcs_devices{state="silent"}', "", "state=silent"),
        ('wcs_devices{condition!~"silent|mute"}', "", "condition=mute"),
        ("sum by (site, aisle) (wcs_devices)", "", "aisle"),
        ("wcs_devices", "{{code}}", "code"),
        ("wcs_devices", "{{ $labels.code }}", "code"),
    ],
)
def test_a_wrong_name_is_noticed(query, caption, fault):
    assert unknown(query, caption, {"wcs_devices": {"condition": {"silent"}}}) == [fault]


def test_every_dashboard_query_keeps_to_the_chosen_site():
    selectors = [s for t in TARGETS for s in SELECTOR.findall(GROUPING.sub("", t["expr"]))]
    assert {name for name, matchers in selectors if 'site="$site"' not in matchers} <= OPERATORS
