"""Keeps one PLC connected and polled, coming back with backoff whenever it is lost."""

import asyncio
import random
from collections.abc import Callable
from contextlib import suppress

import structlog

from adapters.plc import protocols
from adapters.plc.handshake import Handshake
from adapters.plc.layout import Plc
from adapters.plc.tags import PlcError
from wcs.protocol.devices import Command, State
from wcs.site.site import Timing

FIRST_RETRY_S = 0.1
LAST_RETRY_S = 5.0

log = structlog.get_logger()


class Bridge:
    """Making one raises SetupError. While the PLC is lost, its commands are dropped."""

    def __init__(self, plc: Plc, timing: Timing, publish: Callable[[State], None]) -> None:
        self.beating = True  # the gateway has its broker, and may say that it is there
        self._plc, self._timing, self._publish = plc, timing, publish
        self._driver = protocols.driver(plc.endpoint)
        self._handshake: Handshake | None = None
        self._wake = asyncio.Event()
        self._retry_s = FIRST_RETRY_S
        self._cause: str | None = None  # of the last failure, which is logged once

    def offer(self, command: Command) -> None:
        if self._handshake is not None:
            self._handshake.offer(command)
            self._wake.set()

    async def run(self) -> None:
        """Until cancelled."""
        while True:
            try:
                await self._driver.connect()
                await self._exchange()
            except PlcError as error:
                if str(error) != self._cause:
                    log.error("cannot use the PLC", plc=self._plc.endpoint.id, cause=str(error))
                    self._cause = str(error)
            finally:
                self._handshake = None
                await self._driver.close()
            await asyncio.sleep(self._retry_s * random.uniform(0.5, 1.0))
            self._retry_s = min(2 * self._retry_s, LAST_RETRY_S)
            self._driver = protocols.driver(self._plc.endpoint)

    async def _exchange(self) -> None:
        clock, endpoint = asyncio.get_running_loop().time, self._plc.endpoint
        handshake = Handshake(self._driver, self._plc.blocks, self._timing, self._publish)
        await handshake.poll(clock())
        await handshake.deliver(clock())
        # Only now, so that a PLC which accepts connections and refuses requests is not pestered.
        self._handshake, self._retry_s, self._cause = handshake, FIRST_RETRY_S, None
        log.info("connected to the PLC", plc=endpoint.id, devices=len(self._plc.blocks))
        poll_s = clock()
        while True:
            self._wake.clear()
            await handshake.deliver(clock())
            if clock() >= poll_s:
                poll_s = max(poll_s + endpoint.poll, clock())
                await handshake.poll(clock())
                if self.beating:
                    await handshake.beat(clock())
            if not handshake.has_commands:
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(poll_s):
                        await self._wake.wait()
