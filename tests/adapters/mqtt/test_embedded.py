import os
import signal
import socket
import sys
from pathlib import Path

import pytest

from adapters.mqtt import embedded, embedded_queue
from adapters.mqtt.address import Address, BrokerError
from adapters.mqtt.connection import Connection
from adapters.mqtt.embedded import LOOPBACK, Server, embedded_broker
from adapters.mqtt.session import Terms
from tests.fixtures.ports import free_port, listens
from tests.fixtures.waiting import meanwhile, until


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


async def test_only_the_newest_messages_are_kept_for_a_client_that_is_away(tmp_path, monkeypatch):
    monkeypatch.setattr(embedded_queue, "MAX_MESSAGES", 3)
    server, heard = Server(tmp_path, free_port()), []
    address, terms = Address(LOOPBACK, server.port), Terms({"events": 1}, "away")
    try:
        await server.start()
        async with meanwhile(server.keep_alive()), Connection(address, terms, heard.append):
            await until(lambda: server.is_bounded)
        async with Connection(address, Terms(), heard.append) as sender:
            for n in range(10):
                sender.post("events", b"%d" % n)
        async with Connection(address, terms, heard.append):
            await until(lambda: len(heard) >= 3)
    finally:
        await server.stop()
    assert [int(delivery.payload) for delivery in heard[:3]] == [7, 8, 9]


async def test_a_long_log_is_emptied(tmp_path, monkeypatch):
    monkeypatch.setattr(embedded, "MAX_LOG_BYTES", 10)
    async with embedded_broker(tmp_path):
        await until(lambda: not (tmp_path / "broker.log").stat().st_size)


def pid_of(folder: Path) -> int:
    return int((folder / "broker.log").read_text().partition("]")[0].removeprefix("[") or 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
async def test_a_killed_broker_is_started_again_on_its_port(tmp_path):
    async with embedded_broker(tmp_path) as address:
        first = pid_of(tmp_path)
        os.kill(first, signal.SIGKILL)
        await until(lambda: pid_of(tmp_path) not in (0, first) and listens(address.port))
