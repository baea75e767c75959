"""Messages that wait for the next batch. Devices go first, and both queues have bounds."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from wcs.protocol.devices import State
from wcs.protocol.work import Malformed, NewOrder, Request

MAX_STATES = 10_000  # beyond this the oldest are dropped: each state is whole, and comes again
MAX_REQUESTS = 20_000
MAX_LINES = 500_000  # a task counts as one line
BATCH_LINES = 8  # enough to share a commit, and few enough that no device waits long for them
LARGE_LINES = 200  # an order that devices would notice


class Arrival(NamedTuple):
    message: Request | Malformed
    ack: Callable[[], None]


class Inbox:
    def __init__(self) -> None:
        self.states: deque[State] = deque(maxlen=MAX_STATES)
        self.requests: deque[Arrival] = deque()
        self.refused = 0
        self._lines = 0

    def offer(self, message: Request | Malformed, ack: Callable[[], None]) -> bool:
        """False if there is no room. Unacknowledged, the message is still its sender's."""
        if len(self.requests) >= MAX_REQUESTS or self._lines >= MAX_LINES:
            self.refused += 1
            return False
        self._lines += _lines(message)
        self.requests.append(Arrival(message, ack))
        return True

    @property
    def next_is_large(self) -> bool:
        return bool(self.requests) and _lines(self.requests[0].message) >= LARGE_LINES

    def take_states(self) -> list[State]:
        states = list(self.states)
        self.states.clear()
        return states

    def take_requests(self) -> list[Arrival]:
        """The next few. Rivals for one id go in separate batches, to tell their answers apart."""
        taken: list[Arrival] = []
        by_id: dict[tuple[str, str | None], Request | Malformed] = {}
        lines = 0
        while self.requests and lines < BATCH_LINES:
            message = self.requests[0].message
            first = by_id.setdefault((message.topic, message.id), message)
            if first is not message and first != message:
                break
            if taken and self.next_is_large:
                break
            taken.append(self.requests.popleft())
            lines += _lines(message)
        self._lines -= lines
        return taken


def _lines(message: Request | Malformed) -> int:
    return len(message.lines) if isinstance(message, NewOrder) else 1
