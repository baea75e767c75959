import sys

import structlog

from adapters.cli.live import log_to_stderr


def test_a_logged_value_cannot_drive_the_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    log_to_stderr()
    structlog.get_logger().warning("unreadable", topic="a\x1b[2Jb")
    assert r"topic='a\x1b[2Jb'" in capsys.readouterr().err
