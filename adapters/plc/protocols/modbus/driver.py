"""Reads and writes a PLC's holding registers.

It sends pymodbus's frames on a socket of its own. The library's client hides why a connection
failed, and notices a closed socket only when the request times out.
"""

import asyncio
import struct
from collections.abc import Sequence
from functools import lru_cache

from pymodbus.constants import ExcCodes
from pymodbus.framer import FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, WriteMultipleRegistersRequest

from adapters.plc.endpoints import ModbusEndpoint
from adapters.plc.protocols.layout import PLANS_KEPT, Span
from adapters.plc.protocols.modbus.registers import Registers
from adapters.plc.protocols.session import Session
from adapters.plc.tags import PlcError, Tag, Value

READ_BYTES = 2 * 125
WRITE_BYTES = 2 * 123
HEADER = struct.Struct(">HHH")  # transaction, protocol, bytes to follow
REFUSALS = {
    **{code.value: code.name.lower().replace("_", " ") for code in ExcCodes},
    ExcCodes.GATEWAY_PATH_UNAVIABLE: "no path to this unit",
    ExcCodes.GATEWAY_NO_RESPONSE: "no answer from this unit",
}


class Driver(Session):
    def __init__(self, endpoint: ModbusEndpoint) -> None:
        super().__init__(endpoint)
        self._endpoint = endpoint
        self._layout = Registers(endpoint)
        self._plan = lru_cache(PLANS_KEPT)(self._layout.plan)
        self._framer = FramerSocket(DecodePDU(is_server=False))
        self._transaction = 0
        self._stream: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def connect(self) -> None:
        async with self._request("connect to"):
            self._stream = await asyncio.open_connection(self._endpoint.host, self._endpoint.port)

    async def read(self, tags: Sequence[Tag]) -> list[Value]:
        plan = self._plan(tuple(tags), READ_BYTES, READ_BYTES if self._endpoint.read_gaps else 0)
        data = b""
        for span in plan.spans:
            async with self._request(f"read {_named(span)} of"):
                count = span.size // 2
                request = ReadHoldingRegistersRequest(address=span.start // 2, count=count)
                registers = (await self._ask(request)).registers
                if len(registers) != count:
                    raise PlcError(f"the reply holds {len(registers)} registers")
            data += struct.pack(f">{count}H", *registers)
        return self._layout.values(tags, plan, data)

    async def write(self, tags: Sequence[Tag], values: Sequence[Value]) -> None:
        for span, data in self._layout.writes(tags, values, WRITE_BYTES):
            async with self._request(f"write {_named(span)} of"):
                address, registers = span.start // 2, struct.unpack(f">{span.size // 2}H", data)
                request = WriteMultipleRegistersRequest(address=address, registers=list(registers))
                reply = await self._ask(request)
                if (reply.address, reply.count) != (address, len(registers)):
                    raise PlcError("the reply acknowledges other registers")

    async def _ask(self, request: ModbusPDU) -> ModbusPDU:
        if self._stream is None:
            raise PlcError("not connected")
        reader, writer = self._stream
        self._transaction = self._framer.next_transaction_id(self._transaction)
        request.transaction_id, request.dev_id = self._transaction, self._endpoint.unit
        writer.write(self._framer.buildFrame(request))
        transaction, protocol, size = HEADER.unpack(await reader.readexactly(HEADER.size))
        if (transaction, protocol) != (self._transaction, 0):
            raise PlcError("the reply is not Modbus TCP, or answers another request")
        reply = self._framer.decoder.decode((await reader.readexactly(size))[1:])
        if reply.isError():
            code = reply.exception_code
            raise PlcError(f"Modbus exception {code} ({REFUSALS.get(code, 'unknown')})")
        if reply.function_code != request.function_code:
            raise PlcError("the reply answers another function")
        return reply

    def _drop(self) -> None:
        if self._stream:
            self._stream[1].transport.abort()


def _named(span: Span) -> str:
    return f"registers {span.start // 2} to {span.end // 2 - 1}"
