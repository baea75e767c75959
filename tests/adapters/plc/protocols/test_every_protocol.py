import asyncio
import socket
import subprocess
import sys
import threading

import pytest

from adapters.plc import protocols
from adapters.plc.tags import PlcError
from tests.fixtures.plc_wire import HOST, Relay, connected, endpoint

FULL = [0xFFFF, 0xFFFFFFFF, "Käse-1", "x" * 20]


async def test_values_cross_in_both_directions_in_any_order(plc):
    tags = plc.tags[::-1]
    values = [f"é{n}" if tag.length else n * 257 for n, tag in enumerate(tags)]
    async with connected(plc.endpoint) as driver:
        await driver.write(tags, values)
        assert await plc.server.read(tags) == values
        await plc.server.write(plc.tags, FULL * 20)
        assert await driver.read(plc.tags) == FULL * 20
        assert await driver.read([]) == []


async def test_a_write_leaves_the_tags_between_alone(plc):
    await plc.server.write(plc.tags[:4], FULL)
    async with connected(plc.endpoint) as driver:
        await driver.write(plc.tags[0:4:2], [1, "a"])
        assert await driver.read(plc.tags[:4]) == [1, FULL[1], "a", FULL[3]]


@pytest.mark.parametrize(
    ("index", "value"), [(0, 65536), (1, -1), (1, "1"), (2, "Käse-12"), (2, "a\0b"), (2, 5)]
)
async def test_a_value_that_does_not_fit_refuses_the_whole_write(plc, index, value):
    async with connected(plc.endpoint) as driver:
        for side in driver, plc.server:
            with pytest.raises(ValueError, match=str(plc.tags[index].address)):
                await side.write([plc.tags[4], plc.tags[index]], [1, value])
        assert await driver.read(plc.tags[:5]) == [0, 0, "", "", 0]


async def test_callers_may_share_a_driver(plc):
    await plc.server.write(plc.tags[:4], FULL)
    async with connected(plc.endpoint) as driver:
        replies = await asyncio.gather(*(driver.read([tag]) for tag in plc.tags[:4]))
    assert replies == [[value] for value in FULL]


@pytest.mark.parametrize(
    ("reply", "cause"), [(b"", "no reply in 0.1 s"), (None, "closed"), (b"\x07" * 40, "cannot")]
)
async def test_a_write_without_its_answer_fails_and_is_never_sent_again(plc, reply, cause):
    async with Relay(plc.endpoint) as relay, connected(relay.endpoint) as driver:
        relay.forget()
        relay.on_reply = lambda _: reply
        if reply is not None:
            driver._timeout_s = 0.1  # only now, so that a slow machine can still connect
        with pytest.raises(PlcError, match=cause):
            await driver.write(plc.tags[:1], [9])
        with pytest.raises(PlcError, match="the connection is closed"):
            await driver.read(plc.tags[:1])
        await asyncio.sleep(0.05)
        assert (len(relay.requests), relay.connections) == (1, 1)
        assert await plc.server.read(plc.tags[:1]) == [9]


async def test_a_cancelled_request_ends_the_connection(plc):
    async with connected(plc.endpoint) as driver:
        reading = asyncio.create_task(driver.read(plc.tags[:1]))
        await asyncio.sleep(0)
        reading.cancel()
        await asyncio.wait([reading])
        with pytest.raises(PlcError, match="the connection is closed"):
            await driver.read(plc.tags[1:2])


async def test_a_stopped_server_drops_its_clients_quietly_and_keeps_its_memory(plc, caplog):
    threads = set(threading.enumerate())
    async with connected(plc.endpoint) as driver:
        await driver.write(plc.tags[:4], FULL)
        await plc.server.stop()
        with pytest.raises(PlcError, match=r"(?i)closed|reset|lost"):
            await driver.read(plc.tags)
    with pytest.raises(PlcError, match="connection refused"):
        await protocols.driver(plc.endpoint).connect()
    await plc.server.start()
    async with connected(plc.endpoint) as driver:
        assert await driver.read(plc.tags[:4]) == FULL
    assert not caplog.records
    assert set(threading.enumerate()) <= threads


async def test_a_port_in_use_is_named(plc):
    await plc.server.stop()
    with socket.create_server((HOST, plc.endpoint.port)), pytest.raises(PlcError, match="in use"):
        await plc.server.start()


@pytest.mark.parametrize("protocol", ["s7", "opcua"])
async def test_a_peer_that_never_greets_times_out(protocol):
    with socket.create_server((HOST, 0)) as mute:
        driver = protocols.driver(endpoint(protocol, mute.getsockname()[1], timeout=0.05))
        with pytest.raises(PlcError, match=r"no reply in 0\.05 s"):
            await driver.connect()


def test_a_missing_extra_says_how_to_install_it():
    script = """if True:
        import sys
        sys.modules.update(pymodbus=None, snap7=None, asyncua=None, cryptography=None)
        from adapters.plc import protocols, tags
        from tests.fixtures.plc_wire import endpoint
        for extra in protocols.LIBRARIES:
            for make in protocols.driver, lambda plc: protocols.server(plc, []):
                try:
                    make(endpoint(extra))
                except tags.SetupError as error:
                    print(error)
    """
    said = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert [said.count(f'pip install ".[{extra}]"') for extra in protocols.LIBRARIES] == [2, 2, 2]
