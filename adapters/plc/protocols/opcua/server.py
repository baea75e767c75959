"""Serves an emulated PLC's memory as OPC UA variables."""

import asyncio
from collections.abc import Sequence
from hmac import compare_digest
from typing import Any

from asyncua import ua
from asyncua.crypto.permission_rules import User, UserRole
from asyncua.server.address_space import AttributeValue
from asyncua.server.server import Server as UaServer
from asyncua.server.user_managers import UserManager
from asyncua.ua.attribute_ids import AttributeIds
from cryptography.hazmat.primitives.serialization import Encoding

from adapters.plc.endpoints import OpcUaEndpoint
from adapters.plc.protocols.opcua import nodes, secrets
from adapters.plc.protocols.session import cannot_listen
from adapters.plc.tags import Tag, Value


class Server:
    def __init__(self, endpoint: OpcUaEndpoint, tags: Sequence[Tag]) -> None:
        self._endpoint, self._tags = endpoint, tags
        self._server = UaServer(user_manager=_Door(endpoint))
        self._uri = f"urn:wcs:emulated:{endpoint.id}"
        self._variables: dict[Tag, tuple[ua.NodeId, AttributeValue]] = {}
        self._building = asyncio.Lock()
        self._built = self._listening = False
        self._secure()

    async def start(self) -> None:
        await self._build()
        try:
            await (self._server.bserver or self._server).start()
        except OSError as error:
            raise cannot_listen(self._endpoint, error) from error
        self._listening = True

    async def read(self, tags: Sequence[Tag]) -> list[Value]:
        await self._build()
        held: list[Any] = [self._variables[tag][1].value for tag in tags]
        return [nodes.decode(tag, data.Value.Value) for tag, data in zip(tags, held, strict=True)]

    async def write(self, tags: Sequence[Tag], values: Sequence[Value]) -> None:
        await self._build()
        encoded = [nodes.encode(*pair) for pair in zip(tags, values, strict=True)]
        for tag, data in zip(tags, encoded, strict=True):
            await self._server.write_attribute_value(self._variables[tag][0], data)

    async def stop(self) -> None:
        """Only the sockets close. The address space is the memory, and takes seconds to build."""
        if self._listening and (listener := self._server.bserver):
            self._listening = False
            if listener._server:
                listener._server.close()  # the library would do this last, and a turn late
            for transport in list(self._server.iserver.asyncio_transports):
                transport.abort()
            await asyncio.sleep(0)
            await listener.stop()
            for session in list(self._server.iserver._external_sessions.values()):
                await session.close_session()

    def _secure(self) -> None:
        endpoint, server = self._endpoint, self._server
        policy = "NoSecurity"
        if endpoint.security_policy != "None":
            policy = f"{endpoint.security_policy}_{endpoint.security_mode}"
            ours = server.iserver.certificate = secrets.certificate(endpoint, "server_certificate")
            server.iserver.private_key = secrets.private_key(endpoint, "server_key", ours)
            self._uri = secrets.application_uri(ours) or self._uri
        server.set_security_policy([ua.SecurityPolicyType[policy]])
        token = ua.UserNameIdentityToken if endpoint.user else ua.AnonymousIdentityToken
        server.set_identity_tokens([token])

    async def _build(self) -> None:
        async with self._building:
            if self._built:
                return
            endpoint, server = self._endpoint, self._server
            server.set_endpoint(endpoint.url)
            server.socket_address = endpoint.host, endpoint.port
            server.set_server_name(f"wcs emulated PLC {endpoint.id}")
            server.disable_clock()  # its task takes up to a second to stop
            await server.init()
            await server.set_application_uri(self._uri)
            namespace = await server.register_namespace(endpoint.namespace)
            for tag in dict.fromkeys(self._tags):
                await self._add(tag, nodes.node_id(tag, namespace))
            self._built = True

    async def _add(self, tag: Tag, node: ua.NodeId) -> None:
        name = ua.QualifiedName(str(node.Identifier), node.NamespaceIndex)
        empty = nodes.encode(tag, "" if tag.type == "text" else 0)
        variable = await self._server.nodes.objects.add_variable(node, name, empty.Value)
        await variable.set_writable()
        await self._server.write_attribute_value(node, empty)
        attributes = self._server.iserver.aspace[node].attributes
        self._variables[tag] = node, attributes[AttributeIds.Value]


class _Door(UserManager):
    """Lets in the endpoint's own certificate and user, and nobody else."""

    def __init__(self, endpoint: OpcUaEndpoint) -> None:
        self._user, self._password = endpoint.user, secrets.password(endpoint)
        self._trusted = None
        if endpoint.certificate:
            self._trusted = secrets.certificate(endpoint, "certificate").public_bytes(Encoding.DER)

    def get_user(
        self,
        iserver: Any,
        username: str | None = None,
        password: str | None = None,
        certificate: Any = None,
    ) -> User | None:
        if self._trusted and certificate != self._trusted:
            return None
        known = compare_digest((password or "").encode(), (self._password or "").encode())
        return User(role=UserRole.User) if known and username == self._user else None
