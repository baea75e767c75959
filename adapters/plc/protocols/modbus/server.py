"""Serves an emulated PLC's memory as holding registers."""

import asyncio
import struct
from collections.abc import Sequence
from typing import Any, cast

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import SimData, SimDevice

from adapters.plc.endpoints import ModbusEndpoint
from adapters.plc.protocols.memory import Memory
from adapters.plc.protocols.modbus.registers import Registers
from adapters.plc.protocols.session import cannot_listen
from adapters.plc.tags import Tag

HOLDING_FUNCTIONS = {3, 6, 16, 22, 23}


class Server(Memory):
    def __init__(self, endpoint: ModbusEndpoint, tags: Sequence[Tag]) -> None:
        super().__init__(Registers(endpoint), tags)
        self._endpoint = endpoint
        self._listener: ModbusTcpServer | None = None

    async def start(self) -> None:
        endpoint = self._endpoint
        unused = SimDevice(endpoint.unit, SimData(0))
        listener = ModbusTcpServer(unused, address=(endpoint.host, endpoint.port))
        listener.context = cast(Any, _Store(endpoint.unit, self.blocks.get(0, bytearray())))
        listener.is_listener = True
        try:
            listener.transport = await listener.call_create()  # `listen` hides the cause
        except OSError as error:
            raise cannot_listen(endpoint, error) from error
        self._listener = listener

    async def stop(self) -> None:
        if self._listener:
            self._listener.close()
            self._listener = None
            await asyncio.sleep(0)  # sockets close on the loop's next turn


class _Store:
    """What pymodbus asks of a data store."""

    def __init__(self, unit: int, memory: bytearray) -> None:
        self._unit, self._memory = unit, memory

    async def async_getValues(
        self, unit: int, function: int, address: int, count: int = 1
    ) -> list[int] | ExcCodes:
        if refusal := self._refusal(unit, function, address + count):
            return refusal
        return list(struct.unpack_from(f">{count}H", self._memory, 2 * address))

    async def async_setValues(
        self, unit: int, function: int, address: int, values: list[int]
    ) -> ExcCodes | None:
        if refusal := self._refusal(unit, function, address + len(values)):
            return refusal
        struct.pack_into(f">{len(values)}H", self._memory, 2 * address, *values)
        return None

    def _refusal(self, unit: int, function: int, end: int) -> ExcCodes | None:
        if unit != self._unit:
            return ExcCodes.GATEWAY_NO_RESPONSE
        if function not in HOLDING_FUNCTIONS:
            return ExcCodes.ILLEGAL_FUNCTION
        return ExcCodes.ILLEGAL_ADDRESS if 2 * end > len(self._memory) else None
