"""One station: call totes for its open orders, and serve them all from each tote that comes.

A tote is called only when the station has a place for it. So the way out of an aisle never waits
for a station, and no circle of full buffers can close.
"""

from typing import Protocol

from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.control.stations.allocation import Allocation
from wcs.control.stations.picker import Picker, ScreenPicker
from wcs.control.work import sourcing
from wcs.inventory.load import Load, Trip
from wcs.policies.views import OrderView, StationView
from wcs.site.conveyor import Station as Spec
from wcs.site.places import Place


class Book(Protocol):
    """What a station needs of the order book."""

    allocation: Allocation
    stations: dict[str, "Station"]

    def picked(self, step: Step, units: int | None) -> None: ...

    def give_up(self, order: OrderView, sku: str) -> None: ...

    def trip_for(self, order: OrderView, station: str) -> Trip: ...


class Station:
    def __init__(self, floor: Floor, spec: Spec, book: Book) -> None:
        self.floor, self.spec, self.book = floor, spec, book
        self.id = spec.id
        self.queue = floor.inventory.lines[spec.queue]
        self.view = StationView(spec.id, floor.inventory.bound_for[spec.id])
        self.work = floor.run.stopwatch("station_call", self._work)
        kind = ScreenPicker if spec.confirm == "screen" else Picker
        self.picker = kind(floor, spec, self.work, book.picked)
        self.devices = [self.picker]
        floor.equipment[spec.id] = self
        floor.queues[spec.id] = floor.layout[spec.queue]
        floor.watchers[spec.queue].append(self.work)

    @property
    def down(self) -> bool:
        return self.picker.down or self.floor.handlers[f"conveyor.merge-{self.id}"].down

    def wake(self) -> None:
        self.floor.woken[self.work] = None

    def changed(self, place: Place) -> None:
        """It watches its queue instead, so that tasks get a free place before orders do."""

    def review(self) -> None:
        self.picker.refresh()
        self.wake()

    def _work(self) -> None:
        self._serve()
        choose = self.floor.strategy.picking.call_for
        while not self.down and (orders := [o for o in self.view.orders if o.uncalled]):
            if self.floor.room_at(self.id) <= 0:
                return
            top = min(order.rank[0] for order in orders)
            order = choose([order for order in orders if order.rank[0] == top])
            sku = next(iter(order.uncalled))
            if not self._call(order, sku):
                order.uncalled.pop(sku, None)

    def _call(self, order: OrderView, sku: str) -> bool:
        floor, allocation, step = self.floor, self.book.allocation, self.picker.record.step
        if sku not in order.needs:
            return False
        if not allocation.share(order, sku):
            if not (step and step.order == order.id and step.sku == sku):
                self.book.give_up(order, sku)
            return False
        if (units := self.lacking(sku)) <= 0:
            return False
        totes = (tote for tote in floor.inventory.by_sku[sku].values() if tote.quantity)
        if tote := sourcing.cheapest(floor, allocation.aisles, totes, units):
            floor.set_trip(tote, self.book.trip_for(order, self.id))
        return tote is not None

    def lacking(self, sku: str) -> int:
        """Units that its orders may have, beyond what the totes on their way here hold."""
        allocation = self.book.allocation
        wanted = sum(allocation.share(order, sku) for order in self.view.orders)
        coming = (tote for tote in self.view.called if tote.sku == sku)
        return wanted and wanted - sum(allocation.units_in(t) for t in coming if not self._stuck(t))

    def _stuck(self, tote: Load) -> bool:
        place = self.floor.layout[tote.location or ""]
        aisle = self.book.allocation.aisles.get(place.owner)
        return aisle is not None and aisle.obstacle(tote, place) is not None

    def recall_useless(self) -> None:
        """Free the places of totes that cannot come, or that no order wants any more."""
        for tote in list(self.view.called):
            if tote.trip and tote.trip.returns and self.floor.is_in_rack(tote):
                wanted = any(tote.sku in order.needs for order in self.view.orders)
                if not wanted or self.down or self._stuck(tote):
                    self.floor.set_trip(tote, None)
                    self.floor.stock_changed(tote)

    def _serve(self) -> None:
        picker, allocation = self.picker, self.book.allocation
        tote = self.queue[0] if self.queue else None
        if tote is None or tote.id in self.floor.in_hand or picker.record.step:
            return
        if not (tote.trip and tote.trip.returns and tote.trip.to == self.id):
            return
        if tote.sku is not None and (units := allocation.units_in(tote)) and not picker.down:
            for order in sorted(self.view.orders, key=lambda order: order.rank):
                if share := allocation.share(order, tote.sku):
                    if picker.usable and picker.presents(tote):
                        picker.take(tote, order.id, min(share, units))
                    return
        self.floor.set_trip(tote, self._onward(tote))
        self.floor.stock_changed(tote)

    def _onward(self, tote: Load) -> Trip | None:
        """Off the conveyor if it is empty; on to a station that lacks its SKU; else to a rack."""
        if tote.reserved or tote.sku is None:
            return None
        if tote.quantity == 0:
            return Trip(self.id, self.floor.now_s)
        for other in self.book.stations.values():
            order = next((o for o in other.view.orders if tote.sku in o.needs), None)
            wanted = order and other is not self and not other.down and other.lacking(tote.sku) > 0
            if order and wanted and self.floor.room_at(other.id) > 0:
                return self.book.trip_for(order, other.id)
        return None

    def why(self, load: Load, place: Place) -> Wait:
        first = self.queue[0]
        if first.trip and first.trip.returns and first.trip.to == self.id:
            return self.picker.why()
        return self.floor.equipment["conveyor"].why(load, place)
