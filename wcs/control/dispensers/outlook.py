"""The orders on a line's belt and in its queue, and what the recent ones say of those to come."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping

from wcs.control.records import LineRecord, Order
from wcs.control.work.orders import Orders
from wcs.inventory.load import Rank, rank_of
from wcs.policies.restocking import Want
from wcs.site.dispensers import DispenserLine

HORIZON = 150  # queued orders that a restock policy is shown
MEMORY = 1000  # orders, after which the demand seen so far counts half
PRIOR = 20.0  # orders, in which each SKU is taken to have sold a piece
SMOOTHING = 0.02


class Outlook:
    def __init__(self, spec: DispenserLine, book: Orders, line: LineRecord) -> None:
        self._book, self._line = book, line
        self._slotted = {row.sku for row in spec.skus}
        self.queue: list[tuple[Rank, str]] = []  # for a window, the most urgent first
        self._ranks: dict[str, Rank] = {}
        self._pieces: defaultdict[str, float] = defaultdict(float)
        self._orders = 0.0
        self.window_s = spec.window_s
        self.version = 0  # counts the changes, any of which may concern every SKU
        self._indexed = -1  # the version that the indexes below are of
        self._turns: dict[str, int] = {}  # by known order, until it comes onto the belt
        self._skus: dict[str, list[str]] = {}  # by known order
        self._lines: defaultdict[str, dict[str, int]] = defaultdict(dict)  # by SKU, then order
        self._asked_anew: set[str] = set()

    def enqueue(self, order: Order) -> None:
        rank = self._ranks[order.id] = rank_of(order.priority, order.due_s, order.since_s)
        place = bisect_right(self.queue, rank, key=lambda entry: entry[0])
        self.queue.insert(place, (rank, order.id))
        self.version += place < HORIZON

    def dequeue(self, name: str) -> None:
        if (rank := self._ranks.pop(name, None)) is not None:
            first = bisect_left(self.queue, rank, key=lambda entry: entry[0])
            del self.queue[self.queue.index((rank, name), first)]
        self.version += name in self._turns

    def windows_changed(self) -> None:
        self.version += 1

    @property
    def queued(self) -> int:
        return min(len(self.queue), HORIZON)

    def wants(self, sku: str) -> list[Want]:
        self._index()
        needs, lines = self._book.needs, self._lines[sku]
        return [Want(self._turns[name], line, needs[name][sku]) for name, line in lines.items()]

    def take_asked_anew(self) -> set[str]:
        """The SKUs of the orders that have become known, or ceased to be, since the last call."""
        self._index()
        skus, self._asked_anew = self._asked_anew, set()
        return skus

    def _index(self) -> None:
        """Only the lines of the orders that have come or gone are read."""
        if self._indexed == self.version:
            return
        needs, windows = self._book.needs, self._line.windows
        turns = {name: -zone for zone, name in enumerate(windows) if name and name in needs}
        turns |= {name: place for place, (_, name) in enumerate(self.queue[:HORIZON], 1)}
        for name in self._turns.keys() - turns.keys():
            for sku in self._skus.pop(name):
                del self._lines[sku][name]
                self._asked_anew.add(sku)
        for name in turns.keys() - self._turns.keys():
            self._skus[name] = [sku for sku in needs[name] if sku in self._slotted]
            for line, sku in enumerate(self._skus[name]):
                self._lines[sku][name] = line
                self._asked_anew.add(sku)
        self._turns, self._indexed = turns, self.version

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
        self.version += 1

    def pieces_per_order(self, sku: str) -> float:
        return (self._pieces[sku] + 1) / (self._orders + PRIOR)
