"""The order book: accept orders, open them at stations, count picks, and end them."""

from bisect import insort
from collections import Counter
from collections.abc import Iterable
from functools import partial

from wcs.control import corrections
from wcs.control.aisle import Aisle
from wcs.control.errors import Refusal, Wait
from wcs.control.floor import Floor
from wcs.control.records import Order, Pick, Stage, Step
from wcs.control.stations.allocation import Allocation
from wcs.control.stations.station import Station
from wcs.control.work import sourcing
from wcs.control.work.ledger import DueTime, Ledger
from wcs.inventory.load import Load, Trip, rank_of
from wcs.policies.views import OrderView
from wcs.protocol.events import LineResult
from wcs.protocol.work import CancelOrder, NewOrder, OrderRequest
from wcs.site.places import Place

WINDOW = 24  # the most urgent waiting orders that a policy may open


class Orders:
    def __init__(
        self, floor: Floor, ledger: Ledger[Order], aisles: dict[str, Aisle], due_s: DueTime
    ) -> None:
        self.floor, self.ledger, self._due_s = floor, ledger, due_s
        joined = floor.site.conveyor.aisles if floor.site.conveyor else {}
        self.allocation = Allocation(floor, {name: aisles[name] for name in joined})
        self.stations = {spec.id: Station(floor, spec, self) for spec in floor.site.stations}
        self._views: dict[str, OrderView] = {}
        self._picks: dict[str, dict[str, Pick]] = {}  # by order and SKU
        self._waiting: list[OrderView] = []  # for a station, most urgent first
        self._open = floor.run.stopwatch("order_release", self._open_orders)
        if self.stations:
            floor.on_stock.append(self._stock_changed)
            floor.on_move.append(self._moved)
            floor.on_review.append(self._review)

    def restore(self, picks: Iterable[Pick]) -> None:
        for pick in picks:
            self._picks.setdefault(pick.order, {})[pick.sku] = pick
        for order in self.ledger.open.values():
            if isinstance(order.request, NewOrder):
                self._list(order)

    def accept(self, request: OrderRequest) -> None:
        floor = self.floor
        if isinstance(request, CancelOrder):
            self._accept_cancel(request)
            return
        if not self.stations:
            raise Refusal("no_stations", "This site has no pick stations, so it takes only tasks.")
        self.ledger.check_backlog()
        order = Order(request.id, request, floor.now_s, priority=request.priority)
        order.due_s = self._due_s(request.due)
        self.ledger.accept(order)
        for record in floor.view.demand.observe(list(self._list(order).needs)):
            floor.keep(record)

    def _list(self, order: Order) -> OrderView:
        assert isinstance(order.request, NewOrder)
        needs = Counter[str]()
        for line in order.request.lines:
            needs[line.sku] += line.quantity
        for pick in self._picks.setdefault(order.id, {}).values():
            needs[pick.sku] -= needs[pick.sku] if pick.short else pick.picked
        rank = rank_of(order.priority, order.due_s, order.since_s)
        view = self._views[order.id] = OrderView(order.id, rank, order.since_s, dict(+needs))
        self.allocation.add(view)
        if order.station in self.stations:
            self._seat(view, self.stations[order.station])
        else:
            insort(self._waiting, view, key=lambda other: other.rank)
            self.floor.woken[self._open] = None
        return view

    def _unlist(self, order: Order) -> None:
        view = self._views.pop(order.id)
        skus = list(view.needs)
        self.allocation.withdraw(view)
        if order.station in self.stations:
            self.stations[order.station].view.orders.remove(view)
            self.stations[order.station].wake()
            self.floor.woken[self._open] = None
        else:
            self._waiting.remove(view)
        for sku in skus:
            self._stock_changed(sku)

    def _open_orders(self) -> None:
        while self._waiting and (
            stations := [
                station.view
                for station in self.stations.values()
                if len(station.view.orders) < station.spec.open_orders and not station.down
            ]
        ):
            orders = self._waiting[:WINDOW]
            if self.floor.alarms or self.floor.stops:  # keep the stations for what can be picked
                orders = [order for order in orders if not self._is_cut_off(order)] or orders
            orders = [order for order in orders if order.rank[0] == orders[0].rank[0]]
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
        for sku in list(order.needs)[:WINDOW]:
            totes = floor.inventory.by_sku.get(sku, {}).values()
            if totes and not any(
                t.trip or not t.tier or sourcing.at_hand(floor, aisles, t) for t in totes
            ):
                return True
        return False

    def _seat(self, view: OrderView, station: Station) -> None:
        view.uncalled = dict.fromkeys(view.needs)
        station.view.orders.append(view)
        station.wake()

    def _moved(self, load: Load, place: Place) -> None:
        if place.kind == "slot":
            self.floor.stock_changed(load)

    def _stock_changed(self, sku: str) -> None:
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
                begun = any(pick.picked for pick in self._picks[order.id].values())
                if station.down and not begun and not self._is_picking(order):
                    self._unlist(order)
                    order.station = None
                    self.ledger.advance(order, "waiting")
                    self._list(order)
            station.recall_useless()
            station.wake()
        self.floor.woken[self._open] = None

    def trip_for(self, order: OrderView, station: str) -> Trip:
        record = self.ledger.open[order.id]
        return Trip(station, self.floor.now_s, record.priority, record.due_s, returns=True)

    def picked(self, step: Step, units: int | None) -> None:
        """A take has ended, with these units, or with None if it was not done."""
        floor, order, sku = self.floor, self.ledger.open[step.order or ""], step.sku or ""
        if units is not None:
            self._pick(order, sku).picked += units
            self.allocation.reduce(self._views[order.id], sku, units)
            if tote := floor.inventory.loads.get(step.load or ""):
                tote.quantity = max(0, (tote.quantity or 0) - units)
                floor.keep(tote)
                if units < (step.quantity or 0):
                    corrections.recount(floor, tote, None, 0, "short_pick")
        self._stock_changed(sku)
        self.stations[order.station or ""].wake()
        self._end_if_settled(order)

    def give_up(self, order: OrderView, sku: str) -> None:
        floor = self.floor
        if floor.now_s < (ripe_s := order.since_s + floor.wall_s(floor.site.timing.hold)):
            floor.at(ripe_s, partial(self._stock_changed, sku), wall=True)  # a store may be coming
            return
        record = self.ledger.open[order.id]
        self._pick(record, sku).short = True
        self.allocation.reduce(order, sku, order.needs[sku])
        self._end_if_settled(record)

    def _pick(self, order: Order, sku: str) -> Pick:
        picks = self._picks[order.id]
        pick = picks.get(sku) or picks.setdefault(sku, Pick(f"{order.id}\t{sku}", order.id, sku))
        self.floor.keep(pick)
        return pick

    def _is_picking(self, order: Order) -> bool:
        station = self.stations.get(order.station or "")
        step = station.picker.record.step if station else None
        return step is not None and step.order == order.id

    def _end_if_settled(self, order: Order) -> None:
        if not self._views[order.id].needs:
            self._end(order, "completed")
        elif order.cancelled_by is not None and not self._is_picking(order):
            self._end(order, "cancelled")

    def _end(self, order: Order, stage: Stage) -> None:
        self._unlist(order)
        for pick in self._picks.pop(order.id).values():
            order.picked[pick.sku] = pick.picked
            self.floor.keep(pick, False)
        lines = self.lines(order)
        reason = detail = None
        if stage == "completed" and (short := [x for x in lines if x.picked < x.ordered]):
            named = ", ".join(f"{x.sku} ({x.picked} of {x.ordered})" for x in short[:5])
            reason, detail = "short", f"Too little stock for {len(short)} of its lines: {named}."
        event = self.ledger.end(order, stage, reason, detail)
        event.lines, event.location = lines, order.station
        if order.station in self.stations:
            self.stations[order.station].recall_useless()
        if cancel := self.ledger.open.get(order.cancelled_by or ""):
            self._answer(cancel, None if stage == "cancelled" else f"Order {order.id} is picked.")

    def _accept_cancel(self, request: CancelOrder) -> None:
        self.ledger.require(request.target)
        cancel = Order(request.id, request, self.floor.now_s)
        self.ledger.accept(cancel).target = request.target
        try:
            self.cancel(request.target, cancel.id)
        except Refusal as refusal:
            self._answer(cancel, refusal.detail)

    def cancel(self, name: str, by_request: str = "") -> None:
        """A pick in progress is finished first, so the last event counts every unit."""
        order = self.ledger.open.get(name)
        if order is None or name not in self._views or order.cancelled_by is not None:
            raise Refusal("too_late", f"Order {name} has ended, or is ending.")
        order.cancelled_by = by_request
        self.floor.keep(order)
        self._end_if_settled(order)

    def _answer(self, cancel: Order, too_late: str | None) -> None:
        assert isinstance(cancel.request, CancelOrder)
        stage: Stage = "failed" if too_late else "completed"
        event = self.ledger.end(cancel, stage, "too_late" if too_late else None, too_late)
        event.target = cancel.request.target

    def reprioritize(self, order: Order, priority: int) -> None:
        if order.id not in self._views:
            raise Refusal("no_priority", "A cancel has no priority.")
        self._unlist(order)
        order.priority = priority
        self.floor.keep(order)
        self._list(order)

    def lines(self, order: Order) -> list[LineResult]:
        """Line for line as ordered. Where a SKU is repeated, the earlier line is filled first."""
        if not isinstance(order.request, NewOrder):
            return []
        live = self._picks.get(order.id) if order is self.ledger.open.get(order.id) else None
        left = {sku: pick.picked for sku, pick in live.items()} if live else dict(order.picked)
        lines = []
        for line in order.request.lines:
            units = min(line.quantity, left.get(line.sku, 0))
            left[line.sku] = left.get(line.sku, 0) - units
            lines.append(LineResult(line.sku, line.quantity, units))
        return lines

    def why(self, order: Order) -> Wait:
        floor, view = self.floor, self._views.get(order.id)
        if view is None:
            return Wait("device_busy", "A pick for the order is in progress.")
        if (station := self.stations.get(order.station or "")) is None:
            return Wait("stations_full", "Every working station has all the orders it can hold.")
        if not station.picker.usable or self._is_picking(order):
            return station.picker.why()
        if tote := next((t for t in station.view.called if t.sku in view.needs), None):
            return floor.why(tote)
        if floor.room_at(station.id) <= 0:
            return Wait("station_full", f"Every place at {station.id} is kept for another tote.")
        for sku in view.needs:
            for tote in floor.inventory.by_sku.get(sku, {}).values():
                if self.allocation.units_in(tote):
                    return Wait("awaiting_tote", f"{sku} is in {tote.id}. {floor.why(tote).detail}")
        return Wait("awaiting_stock", "Stock for its last lines may still be announced.")
