"""The order book: accept orders, hand each to an area that fills it, count picks, and end them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Protocol

from wcs.control.errors import Refusal, Wait
from wcs.control.floor import Floor
from wcs.control.records import Order, Pick, Stage
from wcs.control.work.ledger import Ledger
from wcs.control.work.waves import Waves
from wcs.protocol.events import LineResult
from wcs.protocol.work import CancelOrder, NewOrder, OrderRequest

MAX_OPEN_LINES = 2_000_000  # of all open orders together


class Area(Protocol):
    """Equipment that fills whole orders. It tells the book of each pick, and then settles."""

    def stocked(self, sku: str) -> int:
        """The units that it could give."""

    def take(self, order: Order) -> None:
        """An order is released, or restored, or has changed and was dropped."""

    def drop(self, order: Order) -> None:
        """The order has ended, or is about to be taken again."""

    def is_picking(self, order: Order) -> bool:
        """Whether units are moving that must be counted before it can be cancelled."""

    def why(self, order: Order) -> Wait: ...


class Orders:
    def __init__(self, floor: Floor, ledger: Ledger[Order]) -> None:
        self.floor, self.ledger = floor, ledger
        self.areas: dict[str, Area] = {}
        self.waves = Waves(floor, self._release)
        self.needs: dict[str, Counter[str]] = {}  # by order: the units that are still open
        self._picks: dict[str, dict[str, Pick]] = {}  # by order and SKU
        self._open_lines = 0

    def restore(self, picks: Iterable[Pick]) -> None:
        for pick in picks:
            self._picks.setdefault(pick.order, {})[pick.sku] = pick
        orders = [o for o in self.ledger.open.values() if isinstance(o.request, NewOrder)]
        for order in orders:
            self._list(order)
        for order in orders:
            self._pass_on(order)

    def accept(self, request: OrderRequest) -> None:
        floor = self.floor
        if isinstance(request, CancelOrder):
            self._accept_cancel(request)
            return
        if not self.areas:
            raise Refusal("no_stations", "This site has no pick stations, so it takes only tasks.")
        self.ledger.check_backlog()
        if self._open_lines + len(request.lines) > MAX_OPEN_LINES:
            detail = (
                f"Open orders have {self._open_lines:,} lines; the limit is {MAX_OPEN_LINES:,}."
            )
            raise Refusal("backlog_full", detail)
        order = Order(request.id, request, floor.now_s, priority=request.priority)
        order.due_s = floor.due_s(request.due)
        self.ledger.accept(order)
        floor.keep_demand(floor.view.demand.observe_order(self._list(order)))
        self._pass_on(order)

    def _list(self, order: Order) -> Mapping[str, int]:
        assert isinstance(order.request, NewOrder)
        self._open_lines += len(order.request.lines)
        needs = Counter[str]()
        for line in order.request.lines:
            needs[line.sku] += line.quantity
        for pick in self._picks.setdefault(order.id, {}).values():
            needs[pick.sku] -= pick.picked + pick.short
        self.needs[order.id] = +needs
        return self.needs[order.id]

    def _pass_on(self, order: Order) -> None:
        if order.wave:
            self._hand_over(order)
        elif self.floor.site.waves and order.priority <= 0:
            self.waves.gather(order)
        else:
            self._release([order])

    def _release(self, wave: list[Order]) -> None:
        for order in wave:
            order.wave = wave[0].id
            self.floor.keep(order)
            self._hand_over(order)

    def _hand_over(self, order: Order) -> None:
        if not self.areas:  # the site file has lost them
            self._end(order, "cancelled")
            return
        if order.area not in self.areas:
            order.area = self._best_stocked(self.needs[order.id])
            self.floor.keep(order)
        self.areas[order.area or ""].take(order)

    def _best_stocked(self, needs: Mapping[str, int]) -> str:
        def units(name: str) -> int:
            return sum([min(need, self.areas[name].stocked(sku)) for sku, need in needs.items()])

        return max(self.areas, key=units) if len(self.areas) > 1 else next(iter(self.areas))

    def count(self, order: Order, sku: str, units: int, lot: str | None = None) -> None:
        """These units have been picked."""
        pick = self._close(order, sku, units)
        pick.picked += units
        if lot is not None and units:
            pick.lots[lot] = pick.lots.get(lot, 0) + units

    def do_without(self, order: Order, sku: str, units: int) -> None:
        self._close(order, sku, units).short += units

    def _close(self, order: Order, sku: str, units: int) -> Pick:
        needs, picks = self.needs[order.id], self._picks[order.id]
        needs[sku] -= units
        if needs[sku] <= 0:
            del needs[sku]
        pick = picks.get(sku) or picks.setdefault(sku, Pick(f"{order.id}\t{sku}", order.id, sku))
        self.floor.keep(pick)
        return pick

    def has_begun(self, order: Order) -> bool:
        return any(pick.picked for pick in self._picks[order.id].values())

    def settle(self, order: Order) -> None:
        """End the order, if nothing is open or a cancel no longer has to wait."""
        area = self.areas.get(order.area or "")
        if not self.needs[order.id]:
            self._end(order, "completed")
        elif order.cancelled_by is not None and not (area and area.is_picking(order)):
            self._end(order, "cancelled")

    def _end(self, order: Order, stage: Stage) -> None:
        del self.needs[order.id]
        for pick in self._picks.pop(order.id).values():
            order.picked[pick.sku] = pick.picked
            if pick.lots:
                order.lots[pick.sku] = pick.lots
            self.floor.keep(pick, False)
        lines = self.lines(order)
        self._open_lines -= len(lines)
        reason = detail = None
        if stage == "completed" and (short := [x for x in lines if x.picked < x.ordered]):
            named = ", ".join(f"{x.sku} ({x.picked} of {x.ordered})" for x in short[:5])
            reason, detail = "short", f"Too little stock for {len(short)} of its lines: {named}."
        event = self.ledger.end(order, stage, reason, detail)
        event.lines, event.location = lines, order.station
        self._withdraw(order)
        if cancel := self.ledger.open.get(order.cancelled_by or ""):
            self._answer(cancel, None if stage == "cancelled" else f"Order {order.id} is picked.")

    def _withdraw(self, order: Order) -> None:
        if area := self.areas.get(order.area or ""):
            area.drop(order)
        else:
            self.waves.withdraw(order)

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
        if order is None or name not in self.needs or order.cancelled_by is not None:
            raise Refusal("too_late", f"Order {name} has ended, or is ending.")
        order.cancelled_by = by_request
        self.floor.keep(order)
        self.settle(order)

    def _answer(self, cancel: Order, too_late: str | None) -> None:
        assert isinstance(cancel.request, CancelOrder)
        stage: Stage = "failed" if too_late else "completed"
        event = self.ledger.end(cancel, stage, "too_late" if too_late else None, too_late)
        event.target = cancel.request.target

    def reprioritize(self, order: Order, priority: int) -> None:
        if order.id not in self.needs:
            raise Refusal("no_priority", "A cancel has no priority.")
        self._withdraw(order)
        order.priority = priority
        self.floor.keep(order)
        self._pass_on(order)

    def lines(self, order: Order) -> list[LineResult]:
        """Line for line as ordered. Where a SKU is repeated, the earlier line is filled first."""
        if not isinstance(order.request, NewOrder):
            return []
        live = self._picks.get(order.id) if order is self.ledger.open.get(order.id) else None
        left = {sku: pick.picked for sku, pick in live.items()} if live else dict(order.picked)
        lots = {sku: pick.lots for sku, pick in live.items()} if live else order.lots
        lots_left = {sku: dict(each) for sku, each in lots.items() if each}
        lines = []
        for line in order.request.lines:
            units = min(line.quantity, left.get(line.sku, 0))
            left[line.sku] = left.get(line.sku, 0) - units
            of_lots = _draw(lots_left[line.sku], units) if line.sku in lots_left else None
            lines.append(LineResult(line.sku, line.quantity, units, of_lots or None))
        return lines

    def why(self, order: Order) -> Wait:
        if order.id not in self.needs:
            return Wait("device_busy", "A pick for the order is in progress.")
        return self.areas[order.area].why(order) if order.area else self.waves.why()


def _draw(lots: dict[str, int], units: int) -> dict[str, int]:
    """Take one line's units out of what was picked of each lot."""
    drawn = {}
    for lot, left in lots.items():
        if share := min(left, units):
            drawn[lot], lots[lot], units = share, left - share, units - share
    return drawn
