import os
import subprocess
import sys

import pytest

from benchmarks.live.verdict import faults
from tests.fixtures.brokers import Mosquitto
from tests.fixtures.processes import ROOT, SETTINGS


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends a child with its parent")
@pytest.mark.parametrize("kind", ["mosquitto", "embedded"])
def test_kills_of_controller_and_broker_lose_and_repeat_nothing(kind, tmp_path):
    if kind == "mosquitto":
        Mosquitto(tmp_path / "unused")  # skips where it is not installed
    flags = ["--broker", kind, "--tasks=40", "--kills=1", "--restarts=1", "--keep", "run"]
    result = subprocess.run(
        [sys.executable, ROOT / "benchmarks" / "crashes.py", *flags],
        cwd=tmp_path,
        env=os.environ | SETTINGS,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert "1 × kill -9 of the controller at work" in result.stdout
    assert "1 × kill -9 of the broker" in result.stdout


def event(seq, kind, **fields):
    return {"stream": "s", "seq": seq, "type": kind, "id": "t1"} | fields


ACCEPTED, COMPLETED = event(1, "task.accepted"), event(2, "task.completed")
OUT = {"device": "A1.retrieval-lift", "op": "drop", "location": "A1.out", "load": "T1"}
SOUND = {
    "tasks": [{"id": "t1", "type": "retrieve", "load": "T1"}],
    "stock": {"T1": "A1.1.1.L1", "T2": "A1.1.2.L1"},
    "moves": [OUT],
    "heard": [ACCEPTED, COMPLETED, ACCEPTED],
    "replayed": [ACCEPTED, COMPLETED],
    "recorded": {"T2": "A1.1.2.L1"},
}


@pytest.mark.parametrize(
    ("planted", "check"),
    [
        ({"heard": [ACCEPTED, COMPLETED, event(3, "task.completed")]}, "completed once"),
        ({"heard": [ACCEPTED, COMPLETED, COMPLETED | {"load": "T2"}]}, "same seq and content"),
        ({"heard": [ACCEPTED, event(3, "task.completed")]}, "no gap"),
        ({"replayed": [ACCEPTED]}, "HTTP replay"),
        ({"moves": [OUT, OUT]}, "exactly once"),
        ({"recorded": {"T2": "A1.1.3.L1"}}, "stock"),
        ({"replayed": [ACCEPTED, COMPLETED, event(3, "alarm.raised")]}, "no alarms"),
    ],
)
def test_each_check_of_a_run_can_fail(planted, check):
    assert not any(faults(**SOUND).values())
    assert any(wrong for name, wrong in faults(**SOUND | planted).items() if check in name)
