"""Whose pallet is called next: SKUs that open orders wait for, and then the oldest refills.

A SKU that has had its turn gets another only when something about it has changed.
"""

import heapq
from itertools import count

Turn = tuple[bool, int]  # whether it can wait, and since when


class Turns:
    def __init__(self) -> None:
        self._count = count()
        self._came: dict[str, int] = {}
        self._hurried: dict[str, int] = {}
        self._heap: list[tuple[Turn, str]] = []
        self._offered: dict[str, Turn] = {}  # any other entry in the heap is stale

    def offer(self, sku: str) -> None:
        came = self._came.setdefault(sku, next(self._count))
        turn = sku not in self._hurried, self._hurried.get(sku, came)
        if self._offered.get(sku) != turn:
            self._offered[sku] = turn
            heapq.heappush(self._heap, (turn, sku))

    def hurry(self, sku: str) -> None:
        self._hurried.setdefault(sku, next(self._count))
        self.offer(sku)

    def calm(self, sku: str) -> None:
        self._hurried.pop(sku, None)
        self.offer(sku)

    def end(self, sku: str) -> None:
        for index in (self._came, self._hurried, self._offered):
            index.pop(sku, None)
        if len(self._heap) > 2 * len(self._offered):  # with few empty totes, none is ever popped
            self._heap = sorted((turn, sku) for sku, turn in self._offered.items())

    def next(self, only_hurried: bool) -> str | None:
        while self._heap and not (only_hurried and self._heap[0][0][0]):
            turn, sku = heapq.heappop(self._heap)
            if self._offered.get(sku) == turn:
                del self._offered[sku]
                return sku
        return None
