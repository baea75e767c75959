"""The latest of the events that record operators' verbs."""

import asyncio
from collections import deque
from collections.abc import Iterable

from wcs.protocol.events import Event, decode_event
from wcs.service.store import EventsGone, Store

KEPT = 1000
LOOK_BACK = 200_000  # events from before this start, among which to look
SLICE = 250  # read before the devices get their turn
PREFIX = "operator."


class Journal:
    def __init__(self, store: Store, start_seq: int) -> None:
        self._store = store
        self._start_seq = start_seq
        self._since_start: deque[Event] = deque(maxlen=KEPT)
        self._earlier: list[Event] | None = None
        self._reading = asyncio.Lock()

    def note(self, events: Iterable[Event]) -> None:
        self._since_start.extend(event for event in events if event.type.startswith(PREFIX))

    async def latest(self, limit: int) -> list[Event]:
        """Newest first. The first call reads the store, so that a start does not have to."""
        async with self._reading:
            if self._earlier is None:
                self._earlier = await self._read_earlier()
        return [*reversed(self._since_start), *reversed(self._earlier)][:limit]

    async def _read_earlier(self) -> list[Event]:
        found: deque[Event] = deque(maxlen=KEPT)
        seq, mark = max(0, self._start_seq - LOOK_BACK), f'"type":"{PREFIX}'.encode()
        while seq < self._start_seq:
            try:
                events = await self._store.events_after(seq, min(SLICE, self._start_seq - seq))
            except EventsGone as gone:
                seq = gone.first_seq - 1
                continue
            found.extend(decode_event(event.payload) for event in events if mark in event.payload)
            seq = events[-1].seq if events else self._start_seq
            await asyncio.sleep(0)
        return list(found)
