"""Virtual time, and a broker that loses, repeats, delays and reorders messages."""

import heapq
import itertools
import math
from collections.abc import Callable
from random import Random

Action = Callable[[], None]


class Network:
    def __init__(self, rng: Random, speed: float) -> None:
        self.rng = rng
        self.speed = speed
        self.now_s = 0.0
        self.up = True
        self.loss = rng.choice([0.0, 0.02, 0.15])
        self.lateness = rng.choice([0.0, 0.05, 0.2])  # the share of messages delayed, or repeated
        self._agenda: list[tuple[float, int, Action]] = []
        self._count = itertools.count()

    def after(self, delay_s: float, action: Action) -> None:
        heapq.heappush(self._agenda, (self.now_s + delay_s, next(self._count), action))

    @property
    def next_s(self) -> float:
        return self._agenda[0][0] if self._agenda else math.inf

    def run_due(self) -> None:
        while self._agenda and self._agenda[0][0] <= self.now_s:
            heapq.heappop(self._agenda)[2]()

    def at_most_once(self, deliver: Action) -> None:
        """The device link. In spite of the name, a gateway may repeat a message."""
        if self.up and self.rng.random() >= self.loss:
            self.at_least_once(deliver)

    def at_least_once(self, deliver: Action) -> None:
        """Up to three seconds of the wall clock late."""
        rng = self.rng
        if rng.random() >= self.lateness:
            self.after(0.0, deliver)
            return
        for _ in range(rng.choice([1, 1, 2])):
            self.after(3 * self.speed * rng.random() ** 2, deliver)

    def calm(self) -> None:
        self.loss = self.lateness = 0.0
