"""A virtual clock, and everything that is due on it."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from math import inf

Action = Callable[[], None]


class Agenda:
    __slots__ = ("_count", "_heap", "now_s")

    def __init__(self, now_s: float) -> None:
        self.now_s = now_s
        self._heap: list[tuple[float, int, Action]] = []
        self._count = 0  # actions due at one instant run in the order that they were added

    @property
    def next_s(self) -> float:
        return self._heap[0][0] if self._heap else inf

    def at(self, time_s: float, action: Action) -> None:
        self._count += 1
        heappush(self._heap, (time_s, self._count, action))

    def cancel(self, *actions: Action) -> None:
        """Only faults cancel, so a scan here spares every step a check for staleness."""
        self._heap[:] = [entry for entry in self._heap if entry[2] not in actions]
        heapify(self._heap)

    def run_until(self, now_s: float) -> None:
        """Each action sees its own time, however late the caller is. Time never runs back."""
        heap = self._heap
        if now_s < self.now_s:
            now_s = self.now_s
        while heap and heap[0][0] <= now_s:
            self.now_s, _, action = heappop(heap)
            action()
        if self.now_s < now_s < inf:
            self.now_s = now_s
