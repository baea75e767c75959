import subprocess
import sys

import pytest

SIGNALLED_TWICE = """
import asyncio, signal
from adapters.cli.live import run_live

class Late:
    def __del__(self, send=signal.raise_signal, number=signal.{name}):
        send(number)

async def work():
    signal.raise_signal(signal.{name})
    await asyncio.Event().wait()

run_live(work())
late = Late()
"""


@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT"])
def test_a_second_signal_while_python_shuts_down_does_not_spoil_the_exit_status(name):
    ran = subprocess.run([sys.executable, "-c", SIGNALLED_TWICE.format(name=name)], timeout=60)
    assert ran.returncode == 0
