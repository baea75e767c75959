"""Reads and writes an OPC UA server's variables.

It takes the steps of `Client.connect` itself, so that no task of the library runs beside it.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from asyncua import ua
from asyncua.client.client import Client
from asyncua.crypto import security_policies
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.object_ids import ObjectIds

from adapters.plc.endpoints import OpcUaEndpoint
from adapters.plc.protocols.opcua import nodes, secrets
from adapters.plc.protocols.session import Session
from adapters.plc.tags import PlcError, Tag, Value

Item = TypeVar("Item")

SESSION_S = 30  # a PLC has few sessions, and keeps a lost one for this long
MOST_NODES = 1000  # in a request, where the server allows more or states no limit
FACTS = (
    ObjectIds.Server_NamespaceArray,
    ObjectIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead,
    ObjectIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite,
)


class Driver(Session):
    def __init__(self, endpoint: OpcUaEndpoint) -> None:
        super().__init__(endpoint)
        self._endpoint = endpoint
        self._password = secrets.password(endpoint)
        self._client = _client(endpoint)
        self._namespace = 0
        self._read_nodes = self._write_nodes = MOST_NODES
        self._renew_at_s = float("inf")
        self._wanted = cache(lambda tag: _value_of(nodes.node_id(tag, self._namespace)))

    async def connect(self) -> None:
        client, endpoint = self._client, self._endpoint
        async with self._request("connect to"):
            await client.connect_socket()
            await client.send_hello()
        # A server may answer a wrong policy, mode or certificate with silence.
        security = f"policy {endpoint.security_policy}"
        if endpoint.server_certificate:
            security += f", mode {endpoint.security_mode} and {endpoint.server_certificate.name}"
        async with self._request(f"open a channel with {security} to"):
            await self._open_channel(renew=False)
        async with self._request("open a session on"):
            await client.create_session()
        async with self._request(f"log in as {endpoint.user or 'anonymous'} to"):
            await client.activate_session(endpoint.user, self._password)
        await self._learn_facts()

    async def read(self, tags: Sequence[Tag]) -> list[Value]:
        values: list[Value] = []
        for batch in _batches(tags, self._read_nodes):
            wanted = [self._wanted(tag) for tag in batch]
            async with self._request("read from"):
                results = await self._read(wanted)
                values += (_value(*pair) for pair in zip(batch, results, strict=True))
        return values

    async def write(self, tags: Sequence[Tag], values: Sequence[Value]) -> None:
        writes = [
            ua.WriteValue(
                self._wanted(tag).NodeId, AttributeIds.Value, Value=nodes.encode(tag, value)
            )
            for tag, value in zip(tags, values, strict=True)
        ]
        for batch in _batches(writes, self._write_nodes):
            async with self._request("write to"):
                await self._renew_if_due()
                results = await self._client.uaclient.write(ua.WriteParameters(list(batch)))
                for write, status in zip(batch, results, strict=True):
                    if not status.is_good():
                        raise PlcError(f"node {write.NodeId.to_string()}: {status.name}")

    async def close(self) -> None:
        with suppress(PlcError):
            async with self._request("leave"):
                await self._client.uaclient.close_session(True)
                await self._client.close_secure_channel()
        await super().close()

    async def _learn_facts(self) -> None:
        facts: list[Any] = []
        for number in FACTS:  # one by one, as the limit is not known yet
            async with self._request("read the namespaces and limits of"):
                (fact,) = await self._read([_value_of(ua.NodeId(ua.Int32(number)))])
            facts.append(fact.Value.Value if fact.Value else None)
        uris, read_nodes, write_nodes = facts
        self._read_nodes = min(read_nodes or MOST_NODES, MOST_NODES)
        self._write_nodes = min(write_nodes or MOST_NODES, MOST_NODES)
        if self._endpoint.namespace not in (uris or ()):
            await self.close()
            raise PlcError(f"{self._where} has no namespace {self._endpoint.namespace!r}: {uris}")
        self._namespace = uris.index(self._endpoint.namespace)

    async def _read(self, wanted: list[ua.ReadValueId]) -> list[ua.DataValue]:
        await self._renew_if_due()
        return await self._client.uaclient.read(
            ua.ReadParameters(TimestampsToReturn=ua.TimestampsToReturn.Neither, NodesToRead=wanted)
        )

    async def _open_channel(self, *, renew: bool) -> None:
        await self._client.open_secure_channel(renew)
        self._renew_at_s = time.monotonic() + 0.75 * self._client.secure_channel_timeout / 1000

    async def _renew_if_due(self) -> None:
        if time.monotonic() >= self._renew_at_s:
            await self._open_channel(renew=True)
            self._client.uaclient.revolve_security_token()

    def _drop(self) -> None:
        if (protocol := self._client.uaclient.protocol) and protocol.transport:
            protocol.transport.abort()


def _client(endpoint: OpcUaEndpoint) -> Client:
    client = Client(endpoint.url, timeout=2 * endpoint.timeout)  # ours comes first
    client.uaclient.pre_request_hook = None
    client.name = client.description = "wcs gateway"
    client.application_uri = "urn:wcs:gateway"
    client.session_timeout = round(1000 * max(SESSION_S, 3 * endpoint.poll))
    if endpoint.security_policy != "None":
        ours = secrets.certificate(endpoint, "certificate")
        client.application_uri = secrets.application_uri(ours) or client.application_uri
        client.security_policy = getattr(
            security_policies, f"SecurityPolicy{endpoint.security_policy}"
        )(
            secrets.certificate(endpoint, "server_certificate"),
            ours,
            secrets.private_key(endpoint, "key", ours),
            ua.MessageSecurityMode[endpoint.security_mode],
        )
        client.uaclient.set_security(client.security_policy)
    return client


def _value_of(node: ua.NodeId) -> ua.ReadValueId:
    return ua.ReadValueId(node, AttributeIds.Value)


def _value(tag: Tag, result: ua.DataValue) -> Value:
    if result.StatusCode is not None and not result.StatusCode.is_good():
        raise PlcError(f"node {tag.address}: {result.StatusCode.name}")
    variant, wanted = result.Value or ua.Variant(), nodes.TYPES[tag.type]
    if variant.VariantType != wanted or variant.is_array:
        found = variant.VariantType.name + (" array" if variant.is_array else "")
        raise PlcError(f"node {tag.address} is of type {found}, and must be {wanted.name}")
    return nodes.decode(tag, variant.Value)


def _batches(items: Sequence[Item], most: int) -> Iterator[Sequence[Item]]:
    return (items[start : start + most] for start in range(0, len(items), most))
