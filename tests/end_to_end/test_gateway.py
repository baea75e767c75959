import os
import subprocess
import sys

import pytest

from tests.fixtures.processes import ROOT, SETTINGS


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends a child with its parent")
def test_a_cut_cable_and_a_killed_gateway_lose_and_repeat_nothing(tmp_path):
    pytest.importorskip("pymodbus")
    flags = ["--protocol=modbus", "--tasks=14", "--cuts=1", "--stalls=0", "--kills=1", "--keep=run"]
    result = subprocess.run(
        [sys.executable, ROOT / "benchmarks" / "gateway_ordeal.py", *flags],
        cwd=tmp_path,
        env=os.environ | SETTINGS,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert "1 × PLC connection cut" in result.stdout
    assert "1 × kill -9 of the gateway" in result.stdout
