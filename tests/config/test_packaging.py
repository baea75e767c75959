"""What pyproject.toml asks an installer for."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_the_test_extra_covers_every_feature():
    features = set(EXTRAS) - {"test", "lint"}
    assert {need for feature in features for need in EXTRAS[feature]} <= set(EXTRAS["test"])


def test_every_need_is_locked_and_none_is_our_own_name():
    needs = PROJECT["dependencies"] + [need for extra in EXTRAS.values() for need in extra]
    names = {re.match(r"[\w-]+", need)[0] for need in needs}
    lock = (ROOT / "requirements.lock").read_text()
    assert PROJECT["name"] not in names
    assert names <= set(re.findall(r"(?m)^([\w-]+)==", lock))
    assert "://" not in lock
