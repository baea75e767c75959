"""`wcs emulate --plc`: the emulated devices of a map, served as its PLCs."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from pathlib import Path

import structlog

from adapters.cli.endings import Mistake
from adapters.cli.gateway.maps import load_plcs
from adapters.files.reading import NO_FLAGS, Reading
from adapters.plc import protocols
from adapters.plc.program import Program
from adapters.plc.tags import PlcError, SetupError
from wcs.protocol.devices import Command, State
from wcs.site.site import Site

SCAN_S = 0.005

log = structlog.get_logger()


class EmulatedPlcs:
    def __init__(self, map_path: Path, site: Site, reading: Reading = NO_FLAGS) -> None:
        self._path, (_, self._plcs) = map_path, load_plcs(map_path, site, reading)
        try:
            self._servers = [
                protocols.server(plc.endpoint, [t for b in plc.blocks for t in b.tags.values()])
                for plc in self._plcs
            ]
        except SetupError as error:
            raise Mistake(f"{map_path}: {error}.") from None
        self._programs: list[Program] = []
        self._by_device: dict[str, Program] = {}
        for plc, server in zip(self._plcs, self._servers, strict=True):
            self._programs.append(program := Program(server, plc.blocks, site.timing))
            self._by_device |= {block.device: program for block in plc.blocks}
        self.devices = frozenset(self._by_device)
        self._changed = asyncio.Event()

    def publish(self, state: State) -> None:
        self._by_device[state.device].publish(state)
        self._changed.set()

    async def run(self, command: Callable[[Command], None]) -> None:
        """Serves until cancelled."""
        async with AsyncExitStack() as stack:
            for plc, server in zip(self._plcs, self._servers, strict=True):
                try:
                    await server.start()
                except (PlcError, SetupError) as error:
                    raise Mistake(f"{self._path}: {error}.") from None
                stack.push_async_callback(server.stop)
                at = plc.endpoint
                log.info(
                    "serving a PLC", plc=at.id, protocol=at.protocol, host=at.host, port=at.port
                )
            await self._cycle(command)

    async def _cycle(self, command: Callable[[Command], None]) -> None:
        clock = asyncio.get_running_loop().time
        scan_s = clock()
        while True:
            self._changed.clear()
            for program in self._programs:
                await program.show()
            if clock() >= scan_s:
                scan_s = clock() + SCAN_S
                for program in self._programs:
                    await program.scan(clock(), command)
            with suppress(TimeoutError):
                async with asyncio.timeout_at(scan_s):
                    await self._changed.wait()
