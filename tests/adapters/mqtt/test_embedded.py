import os
import signal
import socket
import sys
from pathlib import Path

import pytest

from adapters.mqtt.address import BrokerError
from adapters.mqtt.embedded import embedded_broker
from tests.fixtures.brokers import listens
from tests.fixtures.waiting import until


async def test_the_broker_listens_only_while_the_block_runs(tmp_path):
    async with embedded_broker(tmp_path / 'a "quoted" földer $HOME') as address:
        assert listens(address.port)
    assert not listens(address.port)


async def test_a_taken_port_is_refused_with_the_flag_to_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(BrokerError, match=f"port {port}.*--broker-port"):
            async with embedded_broker(tmp_path, port):
                pass


async def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(BrokerError, match=r"file/broker.*a folder that you can write to"):
        async with embedded_broker(tmp_path / "file" / "broker"):
            pass


def pid_of(folder: Path) -> int:
    return int((folder / "broker.log").read_text().partition("]")[0].removeprefix("[") or 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
async def test_a_killed_broker_is_started_again_on_its_port(tmp_path):
    async with embedded_broker(tmp_path) as address:
        first = pid_of(tmp_path)
        os.kill(first, signal.SIGKILL)
        await until(lambda: pid_of(tmp_path) not in (0, first) and listens(address.port))
