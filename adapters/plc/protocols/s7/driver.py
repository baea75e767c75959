"""Reads and writes an S7 PLC's data blocks."""

from collections.abc import Sequence
from functools import lru_cache

from snap7.async_client import AsyncClient, AsyncISOTCPConnection
from snap7.datatypes import S7Area
from snap7.error import S7ConnectionError

from adapters.plc.endpoints import S7Endpoint
from adapters.plc.protocols.layout import PLANS_KEPT, Plan, Span
from adapters.plc.protocols.s7.blocks import Blocks
from adapters.plc.protocols.session import Session, cause
from adapters.plc.tags import PlcError, Tag, Value

# The bytes of a PDU that are not data.
REQUEST_HEADER, REQUEST_ITEM = 12, 12
REPLY_HEADER, REPLY_ITEM = 14, 4
WRITE_HEADER = 35  # as python-snap7 counts it; it would split anything longer
GAP_BYTES = REQUEST_ITEM + REPLY_ITEM  # a shorter gap costs less than another item


class Driver(Session):
    def __init__(self, endpoint: S7Endpoint) -> None:
        super().__init__(endpoint)
        self._endpoint = endpoint
        self._layout = Blocks(endpoint)
        self._client = AsyncClient()
        self._reads = lru_cache(PLANS_KEPT)(self._plan_reads)

    async def connect(self) -> None:
        """As `AsyncClient.connect`, whose timeout is fixed at 5 s."""
        endpoint, client = self._endpoint, self._client
        tsap = client.connection_type << 8 | endpoint.rack << 5 | endpoint.slot
        client.connection = AsyncISOTCPConnection(endpoint.host, endpoint.port, remote_tsap=tsap)
        async with self._request(f"connect to rack {endpoint.rack}, slot {endpoint.slot} of"):
            try:
                await client.connection.connect(2 * endpoint.timeout)  # ours comes first
            except S7ConnectionError as error:
                raise PlcError(cause(error.__context__ or error)) from error
            await client._setup_communication()

    async def read(self, tags: Sequence[Tag]) -> list[Value]:
        plan, requests = self._reads(tuple(tags))
        data = b"".join([await self._read(spans) for spans in requests])
        return self._layout.values(tags, plan, data)

    async def write(self, tags: Sequence[Tag], values: Sequence[Value]) -> None:
        for span, data in self._layout.writes(tags, values, self._client.pdu_length - WRITE_HEADER):
            async with self._request(f"write {_named([span])} of"):
                await self._client.db_write(span.block, span.start, bytearray(data))

    def _plan_reads(self, tags: tuple[Tag, ...]) -> tuple[Plan, list[list[Span]]]:
        pdu_bytes = self._client.pdu_length
        most_items = min(AsyncClient.MAX_VARS, (pdu_bytes - REQUEST_HEADER) // REQUEST_ITEM)
        plan = self._layout.plan(tags, pdu_bytes - REPLY_HEADER - REPLY_ITEM, GAP_BYTES)
        requests: list[list[Span]] = []
        room = 0
        for span in plan.spans:
            needed = REPLY_ITEM + span.size + span.size % 2
            if needed > room or len(requests[-1]) == most_items:
                requests.append([])
                room = pdu_bytes - REPLY_HEADER
            requests[-1].append(span)
            room -= needed
        return plan, requests

    async def _read(self, spans: list[Span]) -> bytes:
        """In one request, where `AsyncClient.read_multi_vars` sends one for each item."""
        protocol = self._client.protocol
        async with self._request(f"read {_named(spans)} of"):
            request = protocol.build_multi_read_request([(S7Area.DB, *span) for span in spans])
            reply = await self._client._send_receive(request)
            items = protocol.extract_multi_read_data(reply, len(spans))
            if [len(item) for item in items] != [span.size for span in spans]:
                raise PlcError("the reply is not of the size that was asked for")
        return b"".join(items)

    def _drop(self) -> None:
        # `disconnect` waits for a peer that may never read.
        if (connection := self._client.connection) and connection._writer:
            connection._writer.transport.abort()


def _named(spans: list[Span]) -> str:
    first, last = spans[0], spans[-1]
    return f"DB{first.block}.DBB{first.start} to DB{last.block}.DBB{last.end - 1}"
