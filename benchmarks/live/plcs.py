"""A map for a made-up site, and a cable to its PLC that can be cut."""

import asyncio
from contextlib import suppress

from wcs.site.layout import Layout

PROTOCOLS = ("modbus", "s7", "opcua")


def write_map(path, site, protocol, port, poll_s, packed=True):
    """Every device of `site.toml`, in one PLC on loopback. `packed` gathers Modbus signals."""
    at = f'host = "127.0.0.1"\nport = {port}'
    if protocol == "opcua":
        at = f'url = "opc.tcp://127.0.0.1:{port}"'
    text = f'site = "site.toml"\n[[endpoints]]\nid = "plc"\nprotocol = "{protocol}"\n{at}\n'
    text += f"poll = {poll_s}\n"
    for n, device in enumerate(Layout(site).devices):
        registers = f"base = {1000 + 400 * n}" + (f"\nsignals = {8 * n}" if packed else "")
        places = {"modbus": registers, "s7": f"db = {n + 1}", "opcua": f'node = "{n}."'}
        text += f'[[devices]]\nid = "{device}"\n{places[protocol]}\n'
    path.write_text(text)
    return path


class Cable:
    """A TCP proxy between two loopback ports."""

    def __init__(self, near_port, far_port):
        self.connections = 0  # that it has carried
        self._near_port, self._far_port = near_port, far_port
        self._ends, self._tasks = set(), set()
        self._whole = asyncio.Event()
        self._whole.set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._carry, "127.0.0.1", self._near_port)
        return self

    async def __aexit__(self, *_):
        self._server.close()
        await self.cut(0)
        await asyncio.gather(*self._tasks)

    async def cut(self, for_s):
        """Both ends are told at once, and new connections are hung up on."""
        for end in self._ends:
            end.transport.abort()
        await self.stall(for_s)

    async def stall(self, for_s):
        """Nobody is told, and what was sent arrives late."""
        self._whole.clear()
        await asyncio.sleep(for_s)
        self._whole.set()

    async def _carry(self, near_reader, near):
        self._tasks.add(task := asyncio.current_task())
        ends = {near}
        with suppress(OSError):
            if self._whole.is_set():
                far_reader, far = await asyncio.open_connection("127.0.0.1", self._far_port)
                ends.add(far)
                self._ends |= ends
                self.connections += 1
                await asyncio.gather(self._copy(near_reader, far), self._copy(far_reader, near))
        near.close()
        self._ends -= ends
        self._tasks.remove(task)

    async def _copy(self, reader, writer):
        with suppress(OSError):
            while data := await reader.read(1 << 16):
                await self._whole.wait()
                if not writer.is_closing():
                    writer.write(data)
        writer.close()
