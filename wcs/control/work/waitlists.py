"""Tasks that wait for a place at a station."""

import heapq
from itertools import count
from typing import Generic, TypeVar

from wcs.control.records import Task
from wcs.inventory.load import Rank, rank_of

Where = TypeVar("Where")
Entry = tuple[Rank, int, Task]


class Waitlists(Generic[Where]):
    """A task is on one list at most. The most urgent comes off first."""

    def __init__(self) -> None:
        self.lists: dict[Where, list[Entry]] = {}  # heaps, which may hold void entries
        self._valid: dict[Task, tuple[Where, Entry]] = {}
        self._void = 0
        self._count = count()

    def add(self, where: Where, task: Task) -> None:
        """One that is listed already keeps its place, unless its rank or its list has changed."""
        rank, listed = rank_of(task.priority, task.due_s, task.since_s), self._valid.get(task)
        if listed and listed[0] == where and listed[1][0] == rank:
            return
        self.discard(task)
        entry = rank, next(self._count), task
        self._valid[task] = where, entry
        heapq.heappush(self.lists.setdefault(where, []), entry)

    def pop(self, where: Where) -> Task | None:
        heap = self.lists.get(where)
        while heap:
            if self._is_valid(entry := heapq.heappop(heap)):
                del self._valid[entry[2]]
                return entry[2]
            self._void -= 1
        return None

    def discard(self, task: Task) -> None:
        if self._valid.pop(task, None):
            self._void += 1
        if self._void > len(self._valid):  # nothing comes off the list of a station that is shut
            self._void = 0
            for heap in self.lists.values():
                heap[:] = filter(self._is_valid, heap)
                heapq.heapify(heap)

    def _is_valid(self, entry: Entry) -> bool:
        listed = self._valid.get(entry[2])
        return listed is not None and listed[1] is entry
