import asyncio

import pytest

from adapters.plc.tags import PlcError, Tag
from tests.fixtures.plc_wire import Relay, connected

snap7 = pytest.importorskip("snap7")
pytestmark = pytest.mark.parametrize("plc", ["s7"], indirect=True)

FRAMING = 7  # bytes around a PDU


def agree_on_240_bytes(reply):
    setup = len(reply) == 27 and reply[19] == 0xF0
    return reply[:-2] + (240).to_bytes(2) if setup else reply


async def test_no_request_or_reply_is_longer_than_the_agreed_pdu(plc):
    longest, scattered = Tag(0, "text", 254, 1), plc.tags[::4]
    async with Relay(plc.endpoint) as relay:
        relay.on_reply = agree_on_240_bytes
        async with connected(relay.endpoint) as driver:
            await driver.write(plc.tags, await driver.read(plc.tags))
            assert await driver.read(scattered) == [0] * 20
            await driver.write([longest], ["ab" * 127])
            assert await driver.read([longest]) == ["ab" * 127]
    assert max(map(len, relay.requests + relay.replies)) == 240 + FRAMING


async def test_twenty_scattered_tags_take_one_request(plc):
    await plc.server.write(plc.tags[::4], range(20))
    async with Relay(plc.endpoint) as relay, connected(relay.endpoint) as driver:
        relay.forget()
        assert await driver.read(plc.tags[::4]) == list(range(20))
        assert len(relay.requests) == 1


async def test_rack_and_slot_are_in_the_greeting(plc):
    async with Relay(plc.endpoint) as relay, connected(relay.endpoint, rack=1, slot=2):
        assert b"\xc2\x02\x01\x22" in relay.requests[0]


async def test_the_librarys_own_client_finds_big_endian_numbers_and_a_string(plc):
    await plc.server.write(plc.tags[:3], [0x0102, 0x03040506, "ABC"])
    client = snap7.Client()
    await asyncio.to_thread(client.connect, plc.endpoint.host, 0, 1, plc.endpoint.port)
    data = await asyncio.to_thread(client.db_read, 1, 0, 16)
    await asyncio.to_thread(client.disconnect)
    assert data == b"\1\2\3\4\5\6" + b"\7\3ABC\0\0\0\0\0"


@pytest.mark.parametrize(("raw", "text"), [(0x020241FF, "A\ufffd"), (0x09094142, "AB\ufffd")])
async def test_a_string_that_is_not_utf8_or_too_long_is_marked(plc, raw, text):
    async with connected(plc.endpoint) as driver:
        await driver.write([Tag(0, "u32", block=1)], [raw])
        assert await driver.read([Tag(0, "text", 2, 1)]) == [text]


@pytest.mark.parametrize(
    ("tag", "cause"),
    [(Tag(0, "u16", block=2), "DB2.*does not exist"), (Tag(9000, "u16", block=1), "(?i)address")],
)
async def test_a_missing_block_or_address_is_named(plc, tag, cause):
    async with connected(plc.endpoint) as driver:
        with pytest.raises(PlcError, match=cause):
            await driver.read([plc.tags[0], tag])
    async with connected(plc.endpoint) as driver:
        with pytest.raises(PlcError, match=f"write DB{tag.block}.DBB{tag.address}"):
            await driver.write([tag], [1])
