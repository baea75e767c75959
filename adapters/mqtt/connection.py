"""A client that stays connected: it comes back, with backoff, whenever the broker does."""

import asyncio
import math
import random
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import structlog
from aiomqtt import MqttError
from paho.mqtt.client import MQTTMessageInfo

from adapters.mqtt.address import Address
from adapters.mqtt.errors import BrokerError, explain, refusal
from adapters.mqtt.session import Delivery, Session, Terms

PATIENCE_S = 3.0  # at the start, for a broker that is itself just starting
FIRST_RETRY_S = 0.1
LAST_RETRY_S = 1.0
WINDOW = 64  # QoS 1 messages under way; a command would queue behind more
FAREWELL_S = 2.0

log = structlog.get_logger()


@dataclass(slots=True)
class Parcel:
    """A QoS 1 message, until the broker has confirmed it."""

    topic: str
    payload: bytes
    retain: bool
    confirmed: Callable[[], None] | None


class Connection:
    """Entering it raises BrokerError if the broker is not there. The callbacks must not block.

    What is published while there is no connection is dropped: its sender knows better what is
    still worth saying when `connected` is called.
    """

    def __init__(
        self,
        address: Address,
        terms: Terms,
        deliver: Callable[[Delivery], None],
        connected: Callable[[], None] = lambda: None,
        disconnected: Callable[[str], None] = lambda cause: None,
        *,
        quiet: bool = False,
    ) -> None:
        self._address, self._terms = address, terms
        self._deliver, self._connected, self._disconnected = deliver, connected, disconnected
        self._quiet = quiet
        self._session: Session | None = None
        self._waiting: deque[Parcel] = deque()
        self._sent: deque[tuple[Parcel, MQTTMessageInfo]] = deque()
        self._settled = asyncio.Event()
        self._settled.set()

    async def __aenter__(self) -> Self:
        try:
            await self._connect_within(PATIENCE_S)
        except MqttError as error:
            cause = explain(error, tls=self._address.tls)
            raise BrokerError(f"Cannot use the broker at {self._address}: {cause}") from None
        self._keeper = asyncio.create_task(self._stay_connected(), name="broker connection")
        return self

    async def __aexit__(self, *_: object) -> None:
        try:
            if self._session is not None:
                with suppress(TimeoutError):
                    async with asyncio.timeout(FAREWELL_S):
                        await self._settled.wait()
        finally:
            await self.abandon()

    async def abandon(self) -> None:
        """Disconnect for good, without waiting for confirmations."""
        while not self._keeper.done():  # `wait_for`, inside aiomqtt, can swallow a cancellation
            self._keeper.cancel()
            await asyncio.wait([self._keeper], timeout=1.0)
        if (session := self._session) is not None:
            self._session = None
            await session.close()

    def renew(self, cause: str) -> None:
        """Disconnect and come back, to be sent all that is unacknowledged."""
        if self._session is not None:
            self._session.give_up(cause)

    def send(self, topic: str, payload: bytes) -> None:
        """At QoS 0, and at once: whatever its sender does next must not hold it up."""
        if self._session is not None:
            self._session.publish(topic, payload, 0, False)
            self._session.flush()

    def post(
        self,
        topic: str,
        payload: bytes,
        *,
        retain: bool = False,
        confirmed: Callable[[], None] | None = None,
    ) -> None:
        """At QoS 1, in order."""
        if self._session is not None:
            self._waiting.append(Parcel(topic, payload, retain, confirmed))
            self._settled.clear()
            self._fill_window()

    def _fill_window(self) -> None:
        while self._session is not None and self._waiting and len(self._sent) < WINDOW:
            parcel = self._waiting.popleft()
            receipt = self._session.publish(parcel.topic, parcel.payload, 1, parcel.retain)
            self._sent.append((parcel, receipt))

    def _collect_receipts(self) -> None:
        while self._sent and _arrived(self._sent[0][1]):
            parcel, _ = self._sent.popleft()
            if parcel.confirmed is not None:
                parcel.confirmed()
        self._fill_window()
        if not self._sent:
            self._settled.set()

    async def _connect(self) -> None:
        session = Session(self._address, self._terms, self._deliver, self._collect_receipts)
        try:
            await session.open()
        except BaseException:
            await session.close()
            raise
        self._session = session
        session.start_delivering()
        self._connected()

    async def _stay_connected(self) -> None:
        while (session := self._session) is not None:
            cause = await session.lost()
            self._session = None
            self._waiting.clear()
            self._sent.clear()
            self._settled.set()
            self._disconnected(cause)
            if not self._quiet:
                log.warning("lost the broker", broker=str(self._address), cause=cause)
            await session.close()
            await asyncio.sleep(FIRST_RETRY_S)  # a rival for the session must not be fought at once
            await self._connect_within(math.inf)
            if not self._quiet:
                log.info("the broker is back", broker=str(self._address))

    async def _connect_within(self, limit_s: float) -> None:
        loop = asyncio.get_running_loop()
        delay_s, end_s = FIRST_RETRY_S, loop.time() + limit_s
        told = None
        while True:
            try:
                return await self._connect()
            except MqttError as error:
                cause = refusal(error)
                if loop.time() >= end_s or (cause and math.isfinite(limit_s)):
                    raise
                # Once running, it keeps trying: the broker's side may yet be mended.
                if cause and cause != told and not self._quiet:
                    log.error("cannot use the broker", broker=str(self._address), cause=cause)
                    told = cause
            await asyncio.sleep(min(delay_s * random.uniform(0.5, 1.0), end_s - loop.time()))
            delay_s = min(2 * delay_s, LAST_RETRY_S)


def _arrived(receipt: MQTTMessageInfo) -> bool:
    return not receipt.rc and receipt.is_published()
