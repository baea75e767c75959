"""Serves an emulated PLC's memory as data blocks.

python-snap7 answers the requests, but on our sockets. Its own listener runs threads that hold
connections open after `stop`, and shares a port that is in use without a word.
"""

import asyncio
import struct
from collections.abc import Sequence

from snap7.s7protocol import S7Function, S7PDUType
from snap7.server import Server as Cpu
from snap7.type import SrvArea

from adapters.plc.endpoints import S7Endpoint
from adapters.plc.protocols.memory import Memory
from adapters.plc.protocols.s7.blocks import Blocks
from adapters.plc.protocols.session import cannot_listen
from adapters.plc.tags import Tag

PACKET = struct.Struct(">BxH")  # RFC 1006: version, and length with this header
VERSION = 3
CONNECT, CONFIRM, DATA = 0xE0, 0xD0, 0xF0
LAST_PART = 0x80
RUN = 8
NOT_IMPLEMENTED = 0x8104


class Server(Memory):
    def __init__(self, endpoint: S7Endpoint, tags: Sequence[Tag]) -> None:
        super().__init__(Blocks(endpoint), tags)
        self._endpoint = endpoint
        self._cpu = Cpu(log=False)
        self._cpu.set_cpu_status(RUN)
        for number, block in self.blocks.items():
            self._cpu.register_area(SrvArea.DB, number, block)  # shared, not copied
        self._listener: asyncio.Server | None = None
        self._clients: dict[asyncio.Task[None], asyncio.StreamWriter] = {}

    async def start(self) -> None:
        endpoint = self._endpoint
        try:
            self._listener = await asyncio.start_server(self._accept, endpoint.host, endpoint.port)
        except OSError as error:
            raise cannot_listen(endpoint, error) from error

    async def stop(self) -> None:
        if self._listener:
            self._listener.close()
            self._listener = None
        for writer in self._clients.values():
            writer.transport.abort()
        await asyncio.gather(*self._clients)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if self._listener is None:  # it came in as we stopped
            writer.transport.abort()
            return
        task = asyncio.create_task(self._serve(reader, writer))
        self._clients[task] = writer
        task.add_done_callback(self._clients.pop)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        peer = writer.get_extra_info("peername")
        try:
            while True:
                version, size = PACKET.unpack(await reader.readexactly(PACKET.size))
                if version != VERSION or size < PACKET.size + 3:
                    return
                reply = self._answer(await reader.readexactly(size - PACKET.size), peer)
                if reply is None:
                    return
                writer.write(PACKET.pack(VERSION, PACKET.size + len(reply)) + reply)
                await writer.drain()
        except (EOFError, OSError):
            return
        finally:
            writer.close()

    def _answer(self, packet: bytes, peer: tuple[str, int]) -> bytes | None:
        """None ends the connection."""
        if packet[1] == CONNECT:  # their reference, then ours, then their parameters agreed to
            return bytes([packet[0], CONFIRM]) + packet[4:6] + b"\0\1" + packet[6:]
        head, pdu = packet[:3], packet[3:]
        if packet[1] != DATA or not packet[2] & LAST_PART or len(pdu) < 11:
            return None
        reply: bytes | None
        if (pdu[1], pdu[10]) == (S7PDUType.REQUEST, S7Function.WRITE_AREA) and pdu[11:12] != b"\1":
            # The library would write the first item alone, and report success.
            request = {"sequence": int.from_bytes(pdu[4:6])}
            reply = self._cpu._build_error_response(request, NOT_IMPLEMENTED)
        else:
            reply = self._cpu._process_request(pdu, peer)
        return head + reply if reply else None
