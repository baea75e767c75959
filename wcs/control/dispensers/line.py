"""A dispenser line: each order has a window of the belt, and dispensers fire as it passes.

In one turn the belt moves on by a window, so that each window passes one zone. The next turn
begins when every dispenser has given the window before it what its order needs.
"""

from wcs.control.dispensers.devices import Belt, Dispenser
from wcs.control.dispensers.due import Due
from wcs.control.dispensers.outlook import HORIZON, Outlook
from wcs.control.dispensers.restocks import Restocks
from wcs.control.dispensers.standstill import Standstill
from wcs.control.dispensers.stock import Stock
from wcs.control.dispensers.stop_alarm import StopAlarm
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import DispenserStock, LineRecord, Order, Restock, Step
from wcs.control.restoring import Restored
from wcs.control.work.orders import Orders
from wcs.inventory.load import Load
from wcs.site.dispensers import DispenserLine
from wcs.site.places import Place


class Line:
    def __init__(self, floor: Floor, spec: DispenserLine, orders: Orders, stored: Restored) -> None:
        self.floor, self.spec, self.book, self.id = floor, spec, orders, spec.id
        self._names = spec.windows()
        self.record = next((r for r in stored.of(LineRecord) if r.id == spec.id), None) or (
            LineRecord(spec.id)
        )
        self.record.windows = [*self.record.windows, *[None] * len(self._names)][: len(self._names)]
        self.record.head %= len(self._names)
        self.stock = Stock(floor, spec, stored.of(DispenserStock))
        self.outlook = Outlook(spec, orders, self.record)
        self.restocks = Restocks(floor, self.stock, self.outlook, self.record, stored.of(Restock))
        self.standstill = Standstill(floor, self.record)
        self._run = run = floor.run.stopwatch("dispense", self._work)
        stop_alarm = StopAlarm(floor, spec.id, [device.id for device in spec.devices()])
        self.belt = Belt(floor, f"{spec.id}.belt", run, stop_alarm)
        self.dispensers = {
            sku: Dispenser(floor, each, run, stop_alarm, self._dispensed)
            for sku, each in self.stock.dispensers.items()
        }
        self._due = Due(orders, self.record, self.dispensers)
        self._firing = {it: None for it in self.dispensers.values() if it.record.step}
        self._new: dict[str, Order] = {}  # not yet looked through for SKUs that the line lacks
        self._turn_began_s: float | None = None
        self._stops: set[str] = set()  # that its devices have been told of
        self.stock.on_change.append(lambda sku: self.wake())
        floor.equipment[spec.id] = orders.areas[spec.id] = self

    def wake(self) -> None:
        self.floor.woken[self._run] = None

    # As an area that fills orders.

    def stocked(self, sku: str) -> int:
        return self.stock.total(sku)

    def take(self, order: Order) -> None:
        if order.id not in self.record.windows:
            self.outlook.enqueue(order)
        self._new[order.id] = order
        self.wake()
        self.restocks.wake()

    def drop(self, order: Order) -> None:
        """Its window, with whatever lies in it, runs on to the end."""
        self.outlook.dequeue(order.id)
        self._new.pop(order.id, None)
        self.wake()

    def is_picking(self, order: Order) -> bool:
        return any(it.record.step and it.record.step.order == order.id for it in self._firing)

    # The turns.

    def _work(self) -> None:
        while self._new:
            self._leave_out_strangers(self._new.pop(next(iter(self._new))))
        belt = self.belt
        while belt.usable:
            if not belt.record.step and not self._bring_belt_to_head():
                return
            if belt.run_by_hand and belt.record.step:  # a dispenser refuses until it has this move
                return
            lacking = self._fire()
            if self._firing or belt.record.step:
                self.standstill.end()
                return
            if lacking:
                self._note_wait(lacking)
                return
            self.standstill.end()
            if not self._next_turn():
                return

    def _leave_out_strangers(self, order: Order) -> None:
        needs = self.book.needs[order.id]
        for sku in [sku for sku in needs if sku not in self.dispensers]:
            self.book.do_without(order, sku, needs[sku])
        if order.id not in self.record.windows:
            self.book.settle(order)

    def _bring_belt_to_head(self) -> bool:
        """Whether the windows are where the record has them, or on their way there."""
        names, record, at = self._names, self.record, self.belt.place.name
        if at == names[record.head - 1]:
            head = self.floor.layout[names[record.head]]
            self.belt.command("move", head, None, self.spec.window_s)
        elif at != names[record.head]:  # someone has run the belt on by hand
            if self._firing:
                return False
            while at != names[record.head]:
                self._shift(None)
        return True

    def _fire(self) -> list[Dispenser]:
        """Returns the dispensers that the turn waits for, and that cannot fire."""
        lacking = []
        for it, order, pieces in self._due.now():
            level = self.stock.levels[it.table.sku]
            if not self.stock.total(level.sku) and not self.restocks.is_bringing(level.sku):
                self.book.do_without(order, level.sku, pieces)
            elif it.usable and level.channel:
                window = self._names[self.record.head - it.table.zone]
                it.dispense(window, order.id, min(pieces, level.channel))
                level.fired_with, self._firing[it] = level.channel, None
                self.floor.keep(level)
            elif it.condition != "out_of_service":
                lacking.append(it)
        return lacking

    def _dispensed(self, step: Step, pieces: int, ran_out: bool) -> None:
        sku, order = step.sku or "", self.book.ledger.open[step.order or ""]
        del self._firing[self.dispensers[sku]]
        self._due.finished(self.dispensers[sku])
        self.book.count(order, sku, pieces)
        self.stock.add(sku, "channel", -pieces)
        if ran_out:
            lacking = max(0, self.stock.levels[sku].fired_with - pieces)
            self.stock.ran_out(sku, "channel", lacking, "short_pick")
        if order.cancelled_by is not None:
            self.book.settle(order)

    def _note_wait(self, lacking: list[Dispenser]) -> None:
        self._turn_began_s = None
        if empty := [it for it in lacking if not self.stock.levels[it.table.sku].channel]:
            sku = empty[0].table.sku
            self.standstill.begin(empty[0].id, sku, self.restocks.why_empty(sku))

    def _next_turn(self) -> bool:
        """Returns whether there is anything to move the belt for."""
        now_s, windows = self.floor.now_s, self.record.windows
        if self._turn_began_s is not None:
            self.outlook.saw_window(now_s - self._turn_began_s)
        self._turn_began_s = None
        if windows[-1] is not None:
            self._discharge()
        order = self._next_order()
        if order is None and not any(windows):
            return False
        if order:
            self.outlook.dequeue(order.id)
            self.outlook.saw_order(self.book.needs[order.id])
            self.book.ledger.advance(order, "running")
        self._shift(order)
        self._turn_began_s = now_s
        return True

    def _next_order(self) -> Order | None:
        """One that needs a dispenser that is down would stop all behind it, and so is passed."""
        for _, name in self.outlook.queue[:HORIZON]:
            if self._halted(name) is None:
                return self.book.ledger.open[name]
        return None

    def _halted(self, order: str) -> Dispenser | None:
        needed = (self.dispensers.get(sku) for sku in self.book.needs[order])
        return next((it for it in needed if it and it.down), None)

    def _shift(self, order: Order | None) -> None:
        record = self.record
        self._discharge()
        record.windows[:] = [order.id if order else None, *record.windows[:-1]]
        record.head = (record.head + 1) % len(self._names)
        self._due.windows_changed()
        self.outlook.windows_changed()
        self.restocks.wake()

    def _discharge(self) -> None:
        """An order that has missed a dispenser queues for a second window."""
        name, self.record.windows[-1] = self.record.windows[-1], None
        self.floor.keep(self.record)
        self.outlook.windows_changed()
        if name is not None and name in self.book.needs:
            order = self.book.ledger.open[name]
            if self.book.needs[name]:
                self.book.ledger.advance(order, "waiting")
                self.outlook.enqueue(order)
            self.book.settle(order)

    # As equipment.

    def changed(self, place: Place) -> None:
        """No load comes here."""

    def review(self) -> None:
        if self._stops != self.floor.stops.keys():  # any other change is a device's own
            self._stops = set(self.floor.stops)
            for device in (self.belt, *self.dispensers.values()):
                device.refresh()
        self.wake()

    def obstacle(self) -> Wait | None:
        """What keeps the belt from its next turn, other than steps that are going well."""
        for device in (self.belt, *self._firing):
            if device.condition != "ready":
                return device.why()
        for it, _, _ in self._due.now():
            if not self.stock.levels[it.table.sku].channel:
                return self.restocks.why_empty(it.table.sku)
            if it.condition not in ("ready", "out_of_service"):
                return it.why()
        return None

    def why(self, work: Order | Load, place: Place | None = None) -> Wait:
        if work.id in self.record.windows:
            window = self._names[self.record.head - self.record.windows.index(work.id)]
            return self.obstacle() or Wait("on_belt", f"It is passing the dispensers in {window}.")
        if halted := self._halted(work.id):
            return halted.why()
        if not any(self.record.windows) and (halted := self._halted(self.outlook.queue[0][1])):
            return halted.why()
        waiting = f"{len(self.outlook.queue)} orders queue for a window on {self.id}."
        return self.obstacle() or Wait("awaiting_window", waiting)
