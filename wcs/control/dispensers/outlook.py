"""The orders on a line's belt and in its queue, and what the recent ones say of those to come."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Mapping

from wcs.control.records import LineRecord, Order
from wcs.control.work.orders import Orders
from wcs.inventory.load import Rank, rank_of
from wcs.site.dispensers import DispenserLine

HORIZON = 150  # queued orders that a restock policy is shown
MEMORY = 1000  # orders, after which the demand seen so far counts half
PRIOR = 20.0  # orders, in which each SKU is taken to have sold a piece
SMOOTHING = 0.02


class Outlook:
    def __init__(self, spec: DispenserLine, book: Orders, line: LineRecord) -> None:
        self._book, self._line = book, line
        self.queue: list[tuple[Rank, str]] = []  # for a window, the most urgent first
        self._ranks: dict[str, Rank] = {}
        self._pieces: defaultdict[str, float] = defaultdict(float)
        self._orders = 0.0
        self.window_s = spec.window_s

    def enqueue(self, order: Order) -> None:
        rank = self._ranks[order.id] = rank_of(order.priority, order.due_s, order.since_s)
        insort(self.queue, (rank, order.id), key=lambda entry: entry[0])

    def dequeue(self, name: str) -> None:
        if (rank := self._ranks.pop(name, None)) is not None:
            first = bisect_left(self.queue, rank, key=lambda entry: entry[0])
            del self.queue[self.queue.index((rank, name), first)]

    def coming(self) -> Iterator[tuple[int, Mapping[str, int]]]:
        needs = self._book.needs
        for zone, name in reversed(list(enumerate(self._line.windows))):
            if name is not None and name in needs:
                yield zone, needs[name]
        for place, (_, name) in enumerate(self.queue[:HORIZON], 1):
            yield -place, needs[name]

    def saw_order(self, needs: Mapping[str, int]) -> None:
        self._orders += 1
        for sku, pieces in needs.items():
            self._pieces[sku] += pieces
        if self._orders >= MEMORY:
            self._orders /= 2
            self._pieces.update({sku: pieces / 2 for sku, pieces in self._pieces.items()})

    def saw_window(self, took_s: float) -> None:
        """Waits for restocks are left out, and a fault must not count for much."""
        self.window_s += SMOOTHING * (min(took_s, 5 * self.window_s) - self.window_s)

    def pieces_per_order(self, sku: str) -> float:
        return (self._pieces[sku] + 1) / (self._orders + PRIOR)
