"""Decode the WMS's messages in their order, and leave the loop time for the devices."""

import asyncio
import time
from collections import deque
from collections.abc import Callable

from adapters.mqtt.session import Delivery
from wcs.protocol.work import Malformed, Request, Topic, decode_request

SLICE_S = 0.001  # of decoding, before a rest
REST = 3  # times as long as the slice took, so that a batch fits between two large messages
MAX_WAITING_BYTES = 100_000_000  # beyond this it does not rest
OVERHEAD_BYTES = 500  # what an empty message takes here


class Decoder:
    def __init__(self, take: Callable[[Request | Malformed, Callable[[], None]], None]) -> None:
        self._take = take
        self._waiting: deque[tuple[Topic, Delivery]] = deque()
        self._bytes = 0
        self._spent_s = 0.0  # since the last rest
        self._resting: asyncio.TimerHandle | None = None

    def add(self, topic: Topic, delivery: Delivery) -> None:
        self._waiting.append((topic, delivery))
        self._bytes += len(delivery.payload) + OVERHEAD_BYTES
        self._decode()

    def reset(self) -> None:
        """What is left was never acknowledged, and so is still its sender's."""
        if self._resting:
            self._resting.cancel()
        self._waiting.clear()
        self._resting, self._bytes, self._spent_s = None, 0, 0.0

    def _decode(self) -> None:
        while self._waiting and (not self._resting or self._bytes > MAX_WAITING_BYTES):
            topic, delivery = self._waiting.popleft()
            self._bytes -= len(delivery.payload) + OVERHEAD_BYTES
            began_s = time.perf_counter()
            self._take(decode_request(topic, delivery.payload), delivery.ack)
            self._spent_s += time.perf_counter() - began_s
            if self._spent_s >= SLICE_S and not self._resting:
                rest_s = min(REST * self._spent_s, 1.0)  # the process may have been suspended
                self._resting = asyncio.get_running_loop().call_later(rest_s, self._resume)

    def _resume(self) -> None:
        self._resting, self._spent_s = None, 0.0
        self._decode()
