import struct

import pytest

from adapters.plc import protocols
from adapters.plc.tags import PlcError, Tag
from tests.fixtures.plc_wire import Relay, connected, endpoint, laid_out, serving

pytest.importorskip("pymodbus")
pytestmark = pytest.mark.parametrize("plc", ["modbus"], indirect=True)


def asked(relay):
    """The function, address and count of each request."""
    return [struct.unpack_from(">BHH", request, 7) for request in relay.requests]


async def test_requests_fill_125_and_123_registers_and_split_no_value(plc):
    own = endpoint("modbus")
    words, doubles = laid_out(own, [("u16", 0)] * 130), laid_out(own, [("u32", 0)] * 65)
    async with Relay(plc.endpoint) as relay, connected(relay.endpoint) as driver:
        await driver.write(words, await driver.read(words))
        assert asked(relay) == [(3, 0, 125), (3, 125, 5), (16, 0, 123), (16, 123, 7)]
        relay.forget()
        await driver.write(doubles, await driver.read(doubles))
        assert asked(relay) == [(3, 0, 124), (3, 124, 6), (16, 0, 122), (16, 122, 8)]


async def test_a_text_longer_than_a_request_arrives_whole(plc):
    tags, values = [Tag(0, "u16"), Tag(1, "text", 300), Tag(151, "u16")], [1, "abc" * 100, 2]
    async with connected(plc.endpoint) as driver:
        await driver.write(tags, values)
        assert await driver.read(tags) == values


@pytest.mark.parametrize(("gaps", "reads"), [(True, [(3, 0, 10)]), (False, [(3, 0, 1), (3, 9, 1)])])
async def test_reads_span_gaps_unless_told_not_to(plc, gaps, reads):
    async with Relay(plc.endpoint) as relay, connected(relay.endpoint, read_gaps=gaps) as driver:
        await driver.read([Tag(0, "u16"), Tag(9, "u16")])
    assert asked(relay) == reads


@pytest.mark.parametrize(
    ("orders", "registers"),
    [
        ({}, [0x1234, 0x5678, 0x4142, 0x4300]),
        ({"word_order": "little"}, [0x5678, 0x1234, 0x4142, 0x4300]),
        ({"text_order": "little"}, [0x1234, 0x5678, 0x4241, 0x0043]),
    ],
)
async def test_word_order_and_text_order_are_each_the_endpoints(plc, orders, registers):
    own, tags = endpoint("modbus", **orders), [Tag(0, "u32"), Tag(2, "text", 3)]
    async with serving(protocols.server(own, tags)) as server, connected(own) as driver:
        await server.write(tags, [0x12345678, "ABC"])
        assert await driver.read([Tag(n, "u16") for n in range(4)]) == registers
        assert await driver.read(tags) == [0x12345678, "ABC"]


async def test_text_ends_at_nul_and_survives_bytes_that_are_not_utf8(plc):
    async with connected(plc.endpoint) as driver:
        await driver.write([Tag(0, "u32")], [0x41FF0042])
        assert await driver.read([Tag(0, "text", 4)]) == ["A\ufffd"]


@pytest.mark.parametrize(
    ("unit", "address", "cause"),
    [(1, 9000, r"9000 .* exception 2 \(illegal address"), (7, 0, r"11 \(no answer from this unit")],
)
async def test_an_exception_reply_is_named(plc, unit, address, cause):
    tags = [Tag(address, "u16")]
    for ask in lambda driver: driver.read(tags), lambda driver: driver.write(tags, [1]):
        async with connected(plc.endpoint, unit=unit) as driver:
            with pytest.raises(PlcError, match=cause):
                await ask(driver)


async def test_a_reply_to_another_transaction_is_not_believed(plc):
    async with Relay(plc.endpoint) as relay, connected(relay.endpoint) as driver:
        relay.on_reply = lambda reply: b"\x55" + reply[1:]
        with pytest.raises(PlcError, match="another request"):
            await driver.read(plc.tags[:1])
