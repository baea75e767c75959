import os

import pytest


@pytest.fixture(autouse=True)
def no_settings_from_the_shell(monkeypatch):
    for name in list(os.environ):
        if name.startswith("WCS_") and not name.startswith("WCS_TEST_"):
            monkeypatch.delenv(name)
