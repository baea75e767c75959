"""Publishes the stream of committed events, in order, until the broker surely has them."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

from wcs.service.link import Link
from wcs.service.store import Marks, Store, StoredEvent

WINDOW = 500  # sent and not yet confirmed
SLICE = 64  # sent in one call, so that a backlog does not hold up devices
MAX_REPEATS = 50_000  # beyond this the oldest are dropped, and the WMS asks again
# A broker confirms before it saves. An event is safe once the broker has outlived it by this long.
SETTLE_S = 3.0


class Publisher:
    """It reads no clock. `wake` asks for `send` to be called."""

    def __init__(self, store: Store, link: Link, marks: Marks, wake: Callable[[], None]) -> None:
        self._store = store
        self._link = link
        self._wake = wake
        self.committed = marks.seq
        self.confirmed = self.published = self._sent = marks.published
        self._fresh: deque[StoredEvent] = deque(maxlen=WINDOW)  # saves reading them back
        self._repeats: deque[StoredEvent] = deque(maxlen=MAX_REPEATS)
        self._ahead: set[int] = set()  # confirmed out of order
        self._settling: deque[tuple[float, int]] = deque()  # when `confirmed` stood where
        self._unconfirmed = 0
        self._connection = 0

    @property
    def can_send(self) -> bool:
        waiting = self._sent < self.committed or bool(self._repeats)
        return waiting and self._unconfirmed <= WINDOW - SLICE

    @property
    def is_done(self) -> bool:
        return self.confirmed == self.committed and not (self._repeats or self._unconfirmed)

    def add(self, events: Sequence[StoredEvent], repeats: Sequence[StoredEvent]) -> None:
        if events:
            self.committed = events[-1].seq
            self._fresh.extend(events)
        self._repeats.extend(repeats)

    def rewind(self) -> None:
        """On a new connection, go back to what the broker is known to have kept."""
        self._connection += 1
        self.confirmed = self._sent = self.published
        self._unconfirmed = 0
        self._ahead.clear()
        self._settling.clear()

    def settle(self, heard_s: float) -> None:
        """The broker has shown itself alive, at this uptime."""
        settling = self._settling
        if self.confirmed > (settling[-1][1] if settling else self.published):
            settling.append((heard_s, self.confirmed))
        while settling and settling[0][0] + SETTLE_S <= heard_s:
            self.published = settling.popleft()[1]

    async def send(self) -> None:
        """Send a slice: the stream first, so that no repeat comes before its original."""
        if not self.can_send:
            return
        connection = self._connection
        events = await self._next() if self._sent < self.committed else []
        if connection != self._connection:
            return
        for event in events:
            self._sent = event.seq
            self._publish(event.payload, event.seq)
        for _ in range(min(SLICE - len(events), len(self._repeats))):
            self._publish(self._repeats.popleft().payload, None)

    async def _next(self) -> list[StoredEvent]:
        fresh = self._fresh
        while fresh and fresh[0].seq <= self._sent:
            fresh.popleft()
        if fresh and fresh[0].seq == self._sent + 1:
            return [fresh.popleft() for _ in range(min(SLICE, len(fresh)))]
        return await self._store.events_after(self._sent, SLICE)

    def _publish(self, payload: bytes, seq: int | None) -> None:
        self._unconfirmed += 1
        self._link.send_event(payload, partial(self._confirm, self._connection, seq))

    def _confirm(self, connection: int, seq: int | None) -> None:
        if connection != self._connection:
            return
        self._unconfirmed -= 1
        if seq is not None:
            self._ahead.add(seq)
        while self.confirmed + 1 in self._ahead:
            self.confirmed += 1
            self._ahead.remove(self.confirmed)
        if self.can_send:
            self._wake()
