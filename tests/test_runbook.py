"""The runbook keeps up with the controller."""

import re
from pathlib import Path
from typing import get_args

from wcs.control.alarms import CURES
from wcs.control.devices.device import CONDITIONS
from wcs.protocol.verbs import AnyVerb

ROOT = Path(__file__).parents[1]
RUNBOOK, WMS, COMMANDS = (
    (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    for name in ("runbook", "wms", "commands")
)


def section(heading):
    return RUNBOOK.partition(f"\n{heading}\n")[2].partition("\n##")[0]


def reasons(call, files):
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "wcs/control").glob(files))
    found = {name for text in sources for name in re.findall(rf'{call}\(\s*"(\w+)"', text)}
    assert found
    return found


def lacking(names, text):
    return sorted(name for name in names if f"`{name}`" not in text)


def test_every_alarm_has_a_section_that_shows_its_cures():
    cures = [(code, verb) for code, verbs in CURES.items() for verb in verbs]
    assert [(c, verb) for c, verb in cures if f"wcs {verb} " not in section(f"### {c}")] == []


def test_every_reason_to_wait_is_explained():
    waits = reasons("Wait", "**/*.py") | {f"device_{condition}" for condition in CONDITIONS}
    assert lacking(waits, section("## Waits")) == []


def test_every_verb_and_its_refusals_are_explained():
    verbs = {verb.model_fields["verb"].default for verb in get_args(AnyVerb)}
    assert lacking(verbs | reasons("Refusal", "operating.py"), section("## Verbs")) == []
    # A pick is confirmed only on the screen that shows it.
    assert [verb for verb in verbs if not re.search(f"`wcs {verb}[ `]", COMMANDS)] == ["confirm"]


def test_every_refusal_is_explained_to_the_wms_or_the_operator():
    assert lacking(reasons("(?:Refusal|NotKnownYet)", "**/*.py"), WMS + section("## Verbs")) == []
