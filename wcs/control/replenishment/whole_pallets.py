"""Order lines of a pallet or more: whole pallets go from their aisles straight to the dock."""

from dataclasses import replace

from wcs.control import corrections
from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.control.records import Order
from wcs.control.stations.area import PickArea
from wcs.control.work import sourcing
from wcs.inventory.load import Load, Trip
from wcs.site.places import Place
from wcs.site.rail import DOCK_OUT


class WholePallets:
    def __init__(self, floor: Floor, area: PickArea, aisles: dict[str, Aisle]) -> None:
        self.floor, self.area, self.aisles = floor, area, aisles
        # By order, with the SKU and the units that it counts on.
        self._pallets: dict[str, dict[Load, tuple[str, int]]] = {}
        self._order_of: dict[Load, str] = {}
        self._to_check: dict[Load, None] = {}
        for pallet in floor.inventory.bound_for[DOCK_OUT]:
            if pallet.trip and pallet.trip.order:
                self._list(pallet, pallet.trip.order)
                self._changed(pallet)
        floor.on_stock.append(self._changed)
        floor.on_move.append(self._moved)

    def of(self, order: Order) -> list[Load]:
        return list(self._pallets.get(order.id, ()))

    def _list(self, pallet: Load, order: str) -> None:
        self._pallets.setdefault(order, {})[pallet] = pallet.sku or "", pallet.quantity or 0
        self._order_of[pallet] = order

    def _unlist(self, pallet: Load) -> tuple[str, int]:
        order = self._order_of.pop(pallet)
        counted_on = self._pallets[order].pop(pallet)
        if not self._pallets[order]:
            del self._pallets[order]
        return counted_on

    def set_aside(self, order: Order, needs: dict[str, int]) -> dict[str, int]:
        """Returns the rest. Once an order is at a station, that picks whatever is still open."""
        for kept, (sku, units) in self._pallets.get(order.id, {}).items():
            needs[sku] = needs.get(sku, 0) - units
            if kept.trip and kept.trip.priority != order.priority:
                self.floor.set_trip(kept, replace(kept.trip, priority=order.priority))
        if order.station is None and order.cancelled_by is None:
            for sku in needs:
                while pallet := self._choose(sku, needs[sku]):
                    needs[sku] -= pallet.quantity or 0
                    self._send(pallet, order)
        return {sku: units for sku, units in needs.items() if units > 0}

    def _choose(self, sku: str, units: int) -> Load | None:
        floor = self.floor
        if units < (whole := floor.site.catalogue.of(sku).units_per_pallet):
            return None

        def fits(load: Load) -> bool:
            return whole <= (load.quantity or 0) <= units and not self._is_called_to_decant(load)

        first = sourcing.next_out(floor, self.aisles, sku, fits)
        return sourcing.cheapest(floor, self.aisles, first)

    def _is_called_to_decant(self, pallet: Load) -> bool:
        """It will not come back whole, so its earlier date holds no other pallet up."""
        trip, stations = pallet.trip, self.floor.site.decant_stations
        return bool(trip and not trip.count and any(trip.to == s.pallet_queue for s in stations))

    def _send(self, pallet: Load, order: Order) -> None:
        floor = self.floor
        floor.inventory.reserve(pallet)
        trip = Trip(DOCK_OUT, order.since_s, order.priority, order.due_s, None, True, order.id)
        floor.set_trip(pallet, trip)
        self._list(pallet, order.id)
        floor.stock_changed(pallet)

    def is_shipping(self, order: Order) -> bool:
        return any(self._is_leaving(pallet) for pallet in self.of(order))

    def _is_leaving(self, pallet: Load) -> bool:
        """The vehicle is putting it down, which cannot be called off."""
        return pallet.location == "rail.vehicle" and pallet.id in self.floor.in_hand

    def recall(self, pallet: Load) -> None:
        floor = self.floor
        self._unlist(pallet)
        if floor.inventory.loads.get(pallet.id) is pallet:
            pallet.reserved = False
            floor.set_trip(pallet, None)
            floor.stock_changed(pallet)

    def _changed(self, pallet: Load) -> None:
        if pallet in self._order_of:
            self._to_check[pallet] = None
            self.floor.woken[self._check] = None

    def _check(self) -> None:
        """An order takes others in place of pallets that are gone, on hold, or not as recorded."""
        pallets, self._to_check = self._to_check, {}
        for pallet in (pallet for pallet in pallets if pallet in self._order_of):
            order = self.area.ledger.open[self._order_of[pallet]]
            same = self._pallets[order.id][pallet] == (pallet.sku, pallet.quantity)
            good = same and pallet.trip and self.floor.is_usable(pallet)
            if not good and not self._is_leaving(pallet):
                self.recall(pallet)
                self.area.retake(order)
            self.area.book.settle(order)

    def look_again(self) -> None:
        """The vehicle's step may have come to nothing, while a cancel waits for it."""
        for pallet in self.floor.inventory.lines["rail.vehicle"]:
            self._changed(pallet)

    def _moved(self, pallet: Load, place: Place) -> None:
        if not (place.leaves and pallet.trip and pallet in self._order_of):
            self._changed(pallet)
            return
        order = self.area.ledger.open[self._order_of[pallet]]
        sku, units = self._unlist(pallet)
        detail = f"{pallet.id} has left whole at {place.name}, for order {order.id}."
        corrections.adjusted(self.floor, pallet, place.name, "shipped", detail).target = order.id
        self.area.book.count(order, sku, units, pallet.lot)
        self.area.book.settle(order)
