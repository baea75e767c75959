"""Pick stations and the aisles that reach them: which orders are open, and where."""

from bisect import insort
from collections.abc import Iterable
from functools import partial
from itertools import islice

from wcs.control import corrections
from wcs.control.aisle import Aisle
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Order, Step
from wcs.control.stations.allocation import Allocation
from wcs.control.stations.station import Station
from wcs.control.stations.supply import Supply
from wcs.control.work import sourcing
from wcs.control.work.orders import Orders
from wcs.inventory.load import Load, Trip, rank_of
from wcs.policies.views import OrderView, StationView
from wcs.site.places import Place
from wcs.site.stations import PickStation

WINDOW = 24  # the most urgent waiting orders that a policy may open


class PickArea:
    def __init__(
        self,
        floor: Floor,
        book: Orders,
        name: str,
        aisles: dict[str, Aisle],
        stations: Iterable[PickStation],
    ) -> None:
        self.floor, self.book, self.ledger = floor, book, book.ledger
        self.allocation = Allocation(floor, aisles)
        self.stations = {spec.id: Station(floor, spec, self) for spec in stations}
        self.supply = Supply()
        self._views: dict[str, OrderView] = {}
        self._waiting: list[OrderView] = []  # for a station, most urgent first
        self._open = floor.run.stopwatch("order_release", self._open_orders)
        book.areas[name] = self
        floor.on_stock.append(self._load_changed)
        floor.on_move.append(self._moved)
        floor.on_review.append(self._review)

    def stocked(self, sku: str) -> int:
        totes = self.floor.inventory.by_sku.get(sku, {}).values()
        return sum(map(self.allocation.units_in, totes)) + self.supply.stocked(sku)

    def take(self, order: Order) -> None:
        needs = self.supply.take(order, dict(self.book.needs[order.id]))
        rank = rank_of(order.priority, order.due_s, order.since_s)
        view = self._views[order.id] = OrderView(order.id, rank, order.since_s, needs)
        self.allocation.add(view)
        if not needs:
            self.ledger.advance(order, "running")
        elif order.station in self.stations:
            self._seat(view, self.stations[order.station])
        else:
            insort(self._waiting, view, key=lambda other: other.rank)
            self.wake()

    def drop(self, order: Order) -> None:
        view = self._views.pop(order.id)
        skus = list(view.needs)
        self.allocation.withdraw(view)
        if station := self.stations.get(order.station or ""):
            self._unseat(view, station)
        elif skus:
            self._waiting.remove(view)
        for sku in skus:
            self.sku_changed(sku)
        if order.id not in self.book.needs:
            self.supply.drop(order, skus)
            if station:
                station.recall_useless()

    def retake(self, order: Order) -> None:
        self.drop(order)
        self.take(order)

    def wake(self) -> None:
        self.floor.woken[self._open] = None

    @property
    def open_orders(self) -> list[OrderView]:
        return [order for station in self.stations.values() for order in station.view.orders]

    def _free_stations(self) -> list[StationView]:
        return [
            station.view
            for station in self.stations.values()
            if len(station.view.orders) < station.spec.open_orders and not station.down
        ]

    def _open_orders(self) -> None:
        while self._waiting and (stations := self._free_stations()):
            orders = self._waiting[:WINDOW]
            if self.floor.alarms or self.floor.stops:  # keep the stations for what can be picked
                orders = [order for order in orders if not self._is_cut_off(order)] or orders
            orders = [order for order in orders if order.rank[0] == orders[0].rank[0]]
            if not (orders := self.supply.ready(orders)):
                return
            station, view = self.floor.strategy.picking.open(stations, orders)
            self._waiting.remove(view)
            order = self.ledger.open[view.id]
            order.station = station.id
            self.floor.keep(order)
            self.ledger.advance(order, "running")
            self._seat(view, self.stations[station.id])

    def _is_cut_off(self, order: OrderView) -> bool:
        """Whether one of its first SKUs lies only where no device can get at it."""
        floor, aisles = self.floor, self.allocation.aisles
        for sku in islice(order.needs, WINDOW):
            loads = floor.inventory.by_sku.get(sku, {}).values()
            totes = filter(self.allocation.units_in, loads)
            stuck = (sourcing.is_stuck(floor, aisles, tote) for tote in totes)
            if next(stuck, False) and all(stuck):
                return True
        return False

    def _seat(self, view: OrderView, station: Station) -> None:
        view.uncalled = dict.fromkeys(view.needs)
        station.view.orders.append(view)
        station.wake()

    def _unseat(self, view: OrderView, station: Station) -> None:
        if view in station.view.orders:
            station.view.orders.remove(view)
            station.wake()
            self.wake()

    def _moved(self, load: Load, place: Place) -> None:
        if place.kind == "slot" and (place.owner in self.allocation.aisles or load.quantity):
            self.floor.stock_changed(load)

    def _load_changed(self, load: Load) -> None:
        if load.sku is not None:
            self.sku_changed(load.sku)
        if load.trip and load.trip.to in self.stations and not self.floor.is_usable(load):
            self.floor.woken[self.stations[load.trip.to].recall_useless] = None

    def sku_changed(self, sku: str) -> None:
        for station in self.stations.values():
            for order in station.view.orders:
                if sku in order.needs:
                    order.uncalled[sku] = None
                    station.wake()

    def _review(self) -> None:
        """Devices have come or gone: call totes afresh, and move orders that have not begun."""
        for station in self.stations.values():
            for view in list(station.view.orders):
                order = self.ledger.open[view.id]
                view.uncalled = dict.fromkeys(view.needs)
                if station.down and not self.book.has_begun(order) and not self.is_picking(order):
                    self.drop(order)
                    order.station = None
                    self.floor.keep(order)
                    self.ledger.advance(order, "waiting")
                    self.take(order)
            station.recall_useless()
            station.wake()
        self.wake()

    def trip_for(self, order: OrderView, station: str) -> Trip:
        record = self.ledger.open[order.id]
        return Trip(station, self.floor.now_s, record.priority, record.due_s, returns=True)

    def onward(self, tote: Load, leaving: Station | None = None) -> Trip | None:
        """To a station that lacks its SKU, unless another tote might expire before it."""
        sku = tote.sku
        if sku is None or sku in self.floor.inventory.perishable:
            return None
        for other in self.stations.values() if self.allocation.units_in(tote) else ():
            order = next((o for o in other.view.orders if sku in o.needs), None)
            wanted = order and other is not leaving and not other.down and other.lacking(sku) > 0
            if order and wanted and self.floor.room_at(other.id) > 0:
                return self.trip_for(order, other.id)
        return None

    def picked(self, step: Step, units: int | None) -> None:
        """A take has ended, with these units, or with None if it was not done."""
        floor, order, sku = self.floor, self.ledger.open[step.order or ""], step.sku or ""
        if units is not None:
            tote = floor.inventory.loads.get(step.load or "")
            self.book.count(order, sku, units, tote.lot if tote else None)
            self.allocation.reduce(self._views[order.id], sku, units)
            if tote:
                tote.quantity = max(0, (tote.quantity or 0) - units)
                floor.keep(tote)
                if units < (step.quantity or 0):
                    corrections.recount(floor, tote, None, 0, "short_pick")
        self.sku_changed(sku)
        self.stations[order.station or ""].wake()
        self._settle(order)

    def _ripe_s(self, order: OrderView) -> float:
        return order.since_s + self.floor.wall_s(self.floor.site.timing.overtake)

    def give_up(self, order: OrderView, sku: str) -> None:
        floor = self.floor
        if self.supply.will_bring(sku):
            return
        if floor.now_s < (ripe_s := self._ripe_s(order)):
            floor.at(ripe_s, partial(self.sku_changed, sku), wall=True)  # a store may be coming
            return
        record = self.ledger.open[order.id]
        self.book.do_without(record, sku, order.needs[sku])
        self.allocation.reduce(order, sku, order.needs[sku])
        self._settle(record)

    def _settle(self, order: Order) -> None:
        if not (view := self._views[order.id]).needs:  # whole pallets may still be on their way
            self._unseat(view, self.stations[order.station or ""])
        self.book.settle(order)

    def is_picking(self, order: Order) -> bool:
        return self._is_at_the_picker(order) or self.supply.is_shipping(order)

    def _is_at_the_picker(self, order: Order) -> bool:
        station = self.stations.get(order.station or "")
        step = station.picker.record.step if station else None
        return step is not None and step.order == order.id

    def why(self, order: Order) -> Wait:
        view, station = self._views[order.id], self.stations.get(order.station or "")
        if station and view.needs and (wait := station.why_not_served(view)):
            return wait
        if wait := self.supply.why(order, view):
            return wait
        if station is None and self._free_stations():
            return Wait("behind_others", "More urgent orders open first, and are not ready yet.")
        if station is None:
            return Wait("awaiting_station", "Every working station has all the orders it can hold.")
        if self.floor.now_s < self._ripe_s(view):
            return Wait("awaiting_stock", "Stock for its last lines may still be announced.")
        sku = next(iter(view.needs), "it")
        detail = f"Each tote of {sku} is kept for a more urgent order, or cannot be dug out."
        return Wait("awaiting_tote", detail)
