"""Has the broker send again the requests for which the service had no room.

MQTT 3.1.1 repeats an unacknowledged message only on a new connection. Until then each takes up one
of the broker's places for messages in flight, and when all are taken nothing more arrives.
"""

import asyncio
from collections.abc import Callable

from wcs.protocol.work import Malformed, Request

PAUSE_S = 1.0  # between connections, if it is others' requests that fill the queue

Ack = Callable[[], None]


class Overflow:
    """After a refusal it lets no later request overtake, and reconnects once idle."""

    def __init__(
        self,
        offer: Callable[[Request | Malformed, Ack], bool],
        reconnect: Callable[[], None],
    ) -> None:
        self._offer, self._reconnect = offer, reconnect
        self._unacknowledged: set[Ack] = set()  # of those that the service took
        self._is_full = False
        self._timer: asyncio.TimerHandle | None = None

    def take(self, message: Request | Malformed, ack: Ack) -> None:
        def acknowledge() -> None:
            ack()
            self._unacknowledged.discard(ack)
            if self._is_full and not self._unacknowledged:
                self._reconnect()

        if self._is_full:
            return
        if not self._offer(message, acknowledge):
            self._is_full = True
            if not self._unacknowledged:
                self._timer = asyncio.get_running_loop().call_later(PAUSE_S, self._reconnect)
        else:
            self._unacknowledged.add(ack)

    def reset(self) -> None:
        """The connection has ended, so the broker will send everything again."""
        self._is_full = False
        if self._timer:
            self._timer.cancel()
