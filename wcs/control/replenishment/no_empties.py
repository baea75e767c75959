"""While refills wait and no tote is empty: free one by picking, or else ask a person for some."""

from wcs.control.floor import Floor
from wcs.control.replenishment.empties import Empties
from wcs.control.replenishment.refills import Refills
from wcs.control.stations.area import PickArea
from wcs.policies.views import OrderView

CODE = "no_empty_totes"


class NoEmpties:
    def __init__(self, floor: Floor, area: PickArea, empties: Empties, refills: Refills) -> None:
        self._floor, self._area, self._empties, self._refills = floor, area, empties, refills
        self._is_so = False

    def review(self) -> None:
        floor = self._floor
        was_so, self._is_so = self._is_so, bool(self._refills.open and not self._empties.totes)
        if not self._is_so:
            floor.alarms.end(CODE, "site")
            return
        for sku in () if was_so else self._refills.open:
            self._area.sku_changed(sku)
        if f"{CODE}:site" not in floor.alarms:
            floor.woken[self._ask_for_totes] = None

    def _ask_for_totes(self) -> None:
        floor, stations = self._floor, self._area.stations.values()
        if floor.woken:  # the stations may yet call a tote
            floor.woken[self._ask_for_totes] = None
        elif self._is_so and not any(station.will_empty_a_tote for station in stations):
            detail = "SKUs wait to be decanted, and no tote is empty. Store some with quantity 0."
            floor.alarms.sound(CODE, "site", detail)

    def keeping(self, sku: str) -> list[OrderView] | None:
        """Open orders borrow from the waiting ones what a refill will repay."""
        if self._empties.totes or sku not in self._refills.open:
            return None
        repaid = self._area.allocation.lack(sku) <= self._refills.units(sku)
        return self._area.open_orders if repaid else None
