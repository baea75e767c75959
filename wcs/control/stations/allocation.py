"""How much of a SKU each order may have.

Nothing is set aside. Shares follow from the stock and the orders' ranks as they stand, so a short
pick or a new tote needs no reservation repaired.
"""

from bisect import insort
from collections import Counter
from collections.abc import Callable, Container, Iterable
from itertools import takewhile

from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.control.work import sourcing
from wcs.inventory.load import Load
from wcs.policies.views import OrderView


class Allocation:
    def __init__(self, floor: Floor, aisles: dict[str, Aisle]) -> None:
        self.floor = floor
        self.aisles = aisles  # those that reach the stations
        self._wanting: dict[str, list[OrderView]] = {}  # by SKU, most urgent first
        self._wanted = Counter[str]()  # by SKU, the units that those need
        # The orders that keep their share of a SKU, if the rest must lend theirs.
        self.keeping: Callable[[str], Container[OrderView] | None] = lambda sku: None

    def add(self, order: OrderView) -> None:
        for sku, units in order.needs.items():
            self._wanted[sku] += units
            insort(self._wanting.setdefault(sku, []), order, key=lambda other: other.rank)

    def reduce(self, order: OrderView, sku: str, units: int) -> None:
        """The order has picked these units, or does without them."""
        order.needs[sku] -= units
        self._wanted[sku] -= units
        if not order.needs[sku]:
            del order.needs[sku]
            self._wanting[sku].remove(order)
            if not self._wanting[sku]:
                del self._wanting[sku], self._wanted[sku]

    def withdraw(self, order: OrderView) -> None:
        for sku, units in list(order.needs.items()):
            self.reduce(order, sku, units)

    def share(self, order: OrderView, sku: str, enough: int) -> int:
        """Counting stops some totes past `enough`, so thousands of them cost no more."""
        if not (need := order.needs.get(sku, 0)):
            return 0
        ahead = takewhile(lambda other: other is not order, self._wanting[sku])
        keeping = self.keeping(sku)
        left = -sum(other.needs[sku] for other in ahead if keeping is None or other in keeping)
        spare = sourcing.COMPARED
        for tote in self.floor.inventory.by_sku.get(sku, {}).values():
            if (left := left + self.units_in(tote)) >= need:
                return need
            if left >= enough and not (spare := spare - 1):
                break
        return max(0, left)

    def lack(self, sku: str) -> int:
        """What the totes hold too little. Below 0 if they hold more."""
        return self._wanted[sku] - self._in_totes(sku)

    def lack_for(self, orders: Iterable[OrderView], sku: str) -> int:
        """The same, as far as the last of these orders."""
        left, wanted = {order for order in orders if sku in order.needs}, 0
        for order in takewhile(lambda _: left, self._wanting.get(sku, ())):
            wanted += order.needs[sku]
            left.discard(order)
        return wanted - self._in_totes(sku)

    def _in_totes(self, sku: str) -> int:
        return sum(map(self.units_in, self.floor.inventory.by_sku.get(sku, {}).values()))

    def units_in(self, tote: Load) -> int:
        """What orders can count on, in the rack or on its way anywhere."""
        if not tote.quantity or tote.reserved or tote.aisle not in self.aisles:
            return 0
        good = self.floor.is_usable(tote) and not sourcing.is_walled_in(self.floor, tote)
        return tote.quantity if good else 0
