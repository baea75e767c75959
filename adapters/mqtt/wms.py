"""A warehouse management system's side of the link: send, resend until answered, follow."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Self

from pydantic import ValidationError

from adapters.mqtt.address import Address
from adapters.mqtt.connection import Connection
from adapters.mqtt.session import Delivery, Terms
from adapters.mqtt.unreadable import Unreadable
from wcs.protocol.events import Event, decode_event, decode_status
from wcs.protocol.topics import Topics
from wcs.protocol.work import Request, Scheduled, encode_request
from wcs.service.pace import Pace

RESEND_S = 5.0  # longer than a controller holds a message that names something unknown
MAX_UNANSWERED = 500  # so that resending cannot swamp a controller that is merely slow
ENDINGS = ("completed", "failed", "cancelled", "rejected")

Key = tuple[str, str]  # topic and id


class Wms:
    """`heard` gets the events of its own requests, and alarms. It may get one twice."""

    def __init__(
        self,
        address: Address,
        site: str,
        *,
        asked: Callable[[Request], None] = lambda request: None,
        heard: Callable[[Event], None] = lambda event: None,
        resend_s: float = RESEND_S,
    ) -> None:
        self.sent = 0
        self.controller_ready = False
        self._topics = Topics(site)
        self._asked, self._heard, self._resend_s = asked, heard, resend_s
        self._open: dict[Key, Request] = {}
        self._unanswered: dict[Key, float] = {}  # when to send each again
        self._accepted: set[Key] = set()
        self._pace, self._start = Pace(1.0), datetime.now(UTC)
        self._news = asyncio.Event()
        self._unreadable = Unreadable()
        self._failure: Exception | None = None
        terms = Terms({self._topics.events: 1, self._topics.status: 1})
        self._connection = Connection(address, terms, self._deliver, self._ask_again)

    @property
    def ended(self) -> int:
        return self.sent - len(self._open)

    async def __aenter__(self) -> Self:
        await self._connection.__aenter__()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._connection.abandon()

    async def follow(self, work: Iterable[Scheduled], speed: float = 1.0) -> None:
        """Send each request at its time, and return when all have ended."""
        pace = self._pace = Pace(speed)
        self._start = datetime.now(UTC)
        for item in work:
            key = item.request.topic, item.request.id
            await asyncio.sleep(0)
            while pace.now_s < item.at_s:
                await self._tend(pace.wall_time_s(item.at_s))
            # Answers name only an id, so a second use of one waits for the first to end.
            while len(self._unanswered) >= MAX_UNANSWERED or key in self._open:
                await self._tend()
            self.sent += 1
            request = self._open[key] = item.dated(self._start, pace.speed)
            self._asked(request)
            self._send(key)
        while self._open:
            await self._tend()

    def set_speed(self, speed: float) -> None:
        """While `follow` runs. Due times are dated as if it had always run at this speed."""
        self._start = datetime.now(UTC) - timedelta(seconds=self._pace.set_speed(speed) / speed)
        self._news.set()

    async def _tend(self, until_s: float = float("inf")) -> None:
        """Resend what is overdue, then wait for news."""
        if self._failure is not None:
            raise self._failure
        now_s = asyncio.get_running_loop().time()
        # With no controller, copies would only pile up at the broker.
        if self.controller_ready:
            for key in [key for key, again_s in self._unanswered.items() if again_s <= now_s]:
                self._send(key)
        self._news.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout_at(min(until_s, now_s + self._resend_s / 4)):
                await self._news.wait()

    def _send(self, key: Key) -> None:
        self._unanswered[key] = asyncio.get_running_loop().time() + self._resend_s
        topic = self._topics.tasks if key[0] == "task" else self._topics.orders
        self._connection.post(topic, encode_request(self._open[key]))

    def _ask_again(self) -> None:
        """Events may have been missed, and a repeated request brings its own again."""
        self._unanswered = dict.fromkeys(self._open, 0.0)
        self._accepted.clear()
        self._news.set()

    def _deliver(self, delivery: Delivery) -> None:
        delivery.ack()
        try:
            if delivery.topic == self._topics.status:
                self._status(delivery)
            elif not delivery.retained:
                self._event(decode_event(delivery.payload))
        except ValidationError as error:
            self._unreadable.note(delivery.topic, error)
        except Exception as error:
            self._failure = error
            self._news.set()

    def _status(self, delivery: Delivery) -> None:
        self.controller_ready = decode_status(delivery.payload).state == "ready"
        if self.controller_ready and not delivery.retained:
            self._ask_again()

    def _event(self, event: Event) -> None:
        topic, _, verb = event.type.partition(".")
        key = (topic, event.id or "")
        if topic == "alarm":
            self._heard(event)
        elif verb == "rejected" and key in self._accepted:
            pass  # the answer to someone else, who has used the same id
        elif key in self._open:
            self._heard(event)
            self._unanswered.pop(key, None)
            if verb in ENDINGS:
                del self._open[key]
                self._accepted.discard(key)
            elif verb == "accepted":
                self._accepted.add(key)
            self._news.set()
