"""The link of `wcs conform`: commands to one device; its states and the site's status back."""

import asyncio
import time
from collections import deque
from contextlib import suppress
from typing import Self

from pydantic import ValidationError

from adapters.mqtt.address import Address
from adapters.mqtt.connection import Connection
from adapters.mqtt.session import Delivery, Terms
from device_emulators.conformance.link import Heard
from wcs.protocol.devices import Command, decode_state, encode_command
from wcs.protocol.events import decode_status
from wcs.protocol.topics import Topics
from wcs.protocol.work import explain


class ConformLink:
    """Entering it, and `reconnect`, raise BrokerError if the broker is not there."""

    def __init__(self, address: Address, site: str, device: str) -> None:
        self._topics, self._device = Topics(site), device
        terms = Terms({self._topics.status: 1, self._topics.state(device): 0})
        self._connection = Connection(address, terms, self._deliver)
        self._inbox: deque[Heard] = deque()
        self._wake = asyncio.Event()

    async def __aenter__(self) -> Self:
        await self._connection.__aenter__()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._connection.abandon()

    @property
    def now_s(self) -> float:
        return time.monotonic()

    def send(self, command: Command) -> None:
        self._connection.send(self._topics.command(self._device), encode_command(command))

    async def hear(self, until_s: float) -> Heard | None:
        if not self._inbox:
            self._wake.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(until_s - self.now_s):
                    await self._wake.wait()
        return self._inbox.popleft() if self._inbox else None

    async def reconnect(self, away_s: float) -> None:
        await self._connection.abandon()
        self._inbox.clear()
        await asyncio.sleep(away_s)
        await self._connection.__aenter__()

    def _deliver(self, delivery: Delivery) -> None:
        delivery.ack()
        if delivery.topic == self._topics.status:
            with suppress(ValidationError):
                self._inbox.append(Heard(self.now_s, decode_status(delivery.payload)))
        else:
            try:
                state = decode_state(self._device, delivery.payload)
                self._inbox.append(Heard(self.now_s, state, delivery.retained))
            except ValidationError as error:
                self._inbox.append(Heard(self.now_s, explain(error)))
        if self._inbox:
            self._wake.set()
