"""The dispensers that have yet to fire in this turn, each for the order that is passing it."""

from collections import defaultdict

from wcs.control.dispensers.devices import Dispenser
from wcs.control.records import LineRecord, Order
from wcs.control.work.orders import Orders

LONG_ORDER = 50  # SKUs; beyond this it is quicker to look through the zone than the order


class Due:
    def __init__(self, book: Orders, line: LineRecord, dispensers: dict[str, Dispenser]) -> None:
        self._book, self._line = book, line
        self._zones: defaultdict[int, dict[str, Dispenser]] = defaultdict(dict)  # then by SKU
        for sku, it in dispensers.items():
            self._zones[it.table.zone][sku] = it
        self._idle: dict[Dispenser, None] | None = None  # found once in a turn

    def windows_changed(self) -> None:
        self._idle = None

    def finished(self, dispenser: Dispenser) -> None:
        """Its window may need more."""
        if self._idle is not None:
            self._idle[dispenser] = None

    def now(self) -> list[tuple[Dispenser, Order, int]]:
        """With the pieces that each still has to give."""
        book, windows, found = self._book, self._line.windows, []
        for it in self._passed_by_a_need() if self._idle is None else self._idle:
            name = windows[it.table.zone]
            if name and name in book.needs and not it.record.step:
                order, pieces = book.ledger.open[name], book.needs[name][it.table.sku]
                if pieces and order.cancelled_by is None:
                    found.append((it, order, pieces))
        self._idle = {it: None for it, _, _ in found}
        return found

    def _passed_by_a_need(self) -> list[Dispenser]:
        found = []
        for zone, name in enumerate(self._line.windows):
            if name and (needs := self._book.needs.get(name)):
                here = self._zones[zone]
                few, many = (needs, here) if len(needs) <= LONG_ORDER else (here, needs)
                found += [here[sku] for sku in few if sku in many]
        return found
