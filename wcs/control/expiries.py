"""No message says that stock has expired, so the calendar is watched for it."""

from bisect import bisect_right, insort

from wcs.control.floor import Floor
from wcs.inventory.load import Load, expiry_unix_s


class Expiries:
    def __init__(self, floor: Floor) -> None:
        self.floor = floor
        self._dates: list[float] = []  # in order
        self._loads: dict[float, dict[Load, None]] = {}  # by date
        self._date_of: dict[Load, float] = {}
        self._seen_unix_s = floor.unix_s
        for sku in sorted(floor.inventory.perishable):
            for load in floor.inventory.by_sku[sku].values():
                self._list(load)
        floor.on_stock.append(self._list)

    def _list(self, load: Load) -> None:
        dated = load.expires and self.floor.inventory.loads.get(load.id) is load
        old, new = self._date_of.get(load), expiry_unix_s(load.expires) if dated else None
        if old == new:
            return
        if old is not None:
            del self._date_of[load], self._loads[old][load]
            if not self._loads[old]:
                del self._loads[old], self._dates[bisect_right(self._dates, old) - 1]
        if new is not None:
            if new not in self._loads:
                insort(self._dates, new)
            self._loads.setdefault(new, {})[load] = None
            self._date_of[load] = new

    def look(self) -> None:
        """Tell of each load whose date has been passed: either way, as a clock can be put back."""
        then_s, self._seen_unix_s = self._seen_unix_s, self.floor.unix_s
        if dates := self._dates:
            first, last = sorted(bisect_right(dates, s) for s in (then_s, self._seen_unix_s))
            for load in [load for date in dates[first:last] for load in self._loads[date]]:
                self.floor.stock_changed(load)
