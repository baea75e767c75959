from dataclasses import replace

import pytest

from adapters.plc.tags import PlcError, Tag
from tests.fixtures.plc_wire import Relay, connected

ua = pytest.importorskip("asyncua").ua
pytestmark = pytest.mark.parametrize("plc", ["opcua"], indirect=True)


async def set_limits(plc, **limits):
    for name, most in limits.items():
        node = getattr(ua.ObjectIds, f"Server_ServerCapabilities_OperationLimits_MaxNodesPer{name}")
        await plc.server._server.get_node(node).write_value(most, ua.VariantType.UInt32)


@pytest.mark.parametrize(("reads", "writes", "requests"), [(30, 50, 3 + 2), (0, 0, 1 + 1)])
async def test_requests_keep_to_the_servers_limits(plc, reads, writes, requests):
    await set_limits(plc, Read=reads, Write=writes)
    async with Relay(plc.endpoint) as relay, connected(relay.endpoint) as driver:
        relay.forget()
        await driver.write(plc.tags, await driver.read(plc.tags))
        assert len(relay.requests) == requests


async def test_a_node_may_be_named_in_each_way(plc):
    await plc.server.write(plc.tags[:1], [5])
    async with connected(plc.endpoint) as driver:
        assert await driver.read([Tag(a, "u16") for a in ("n0", "s=n0", "ns=2;s=n0")]) == [5] * 3


async def test_the_namespace_is_looked_up_by_its_uri(plc):
    server = plc.server._server
    index = await server.register_namespace("urn:test:other")
    await server.nodes.objects.add_variable(ua.NodeId("n0", index), "n0", 7, ua.VariantType.UInt16)
    async with connected(plc.endpoint, namespace="urn:test:other") as driver:
        assert await driver.read(plc.tags[:1]) == [7]
    with pytest.raises(PlcError, match=r"no namespace 'urn:none'.*urn:wcs:plc"):
        async with connected(plc.endpoint, namespace="urn:none"):
            pass


@pytest.mark.parametrize(
    ("change", "on_read", "on_write"),
    [
        ({"address": "s=none"}, "s=none: BadNodeIdUnknown", "s=none: Bad"),
        ({"type": "u32"}, "of type UInt16, and must be UInt32", "n0: BadTypeMismatch"),
    ],
)
async def test_a_missing_or_mistyped_node_is_named(plc, change, on_read, on_write):
    tags = [replace(plc.tags[0], **change)]
    async with connected(plc.endpoint) as driver:
        with pytest.raises(PlcError, match=on_read):
            await driver.read(tags)
    async with connected(plc.endpoint) as driver:
        with pytest.raises(PlcError, match=on_write):
            await driver.write(tags, [1])


@pytest.mark.parametrize(("held", "text"), [("A\udcff", "A\ufffd"), (None, "")])
async def test_a_string_that_is_null_or_not_utf8_is_still_read(plc, held, text):
    node = plc.server._server.get_node("ns=2;s=n2")
    await node.write_value(ua.Variant(held, ua.VariantType.String))
    async with connected(plc.endpoint) as driver:
        assert await driver.read(plc.tags[2:3]) == [text]
