"""Restocks: one for each free person, announced until it is confirmed."""

from collections.abc import Iterable
from functools import partial

from wcs.control.dispensers.outlook import Outlook
from wcs.control.dispensers.stock import Stock
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import LineRecord, Restock
from wcs.policies.restocking import Job, LineView, is_at_risk, restocking_of
from wcs.protocol.events import Event
from wcs.site.dispensers import SOURCES


class Restocks:
    def __init__(
        self,
        floor: Floor,
        stock: Stock,
        outlook: Outlook,
        line: LineRecord,
        records: Iterable[Restock],
    ) -> None:
        self.floor, self.stock, self.spec = floor, stock, stock.spec
        self._outlook, self._line = outlook, line
        self.open: dict[str, Restock] = {}
        self._jobs: dict[Job, Restock] = {}
        self.view = LineView(self.spec, stock.dispensers, stock.levels, self._jobs, outlook)
        self._at_risk: set[str] = set()
        self._changed = set(stock.levels)  # in their stock, since the last decision
        self._nothing_to_do: int | None = None  # the outlook's version, if that was the answer
        self._choose = restocking_of(floor.site)
        self._decide = floor.run.stopwatch("restock", self._hand_out)
        stock.on_change.append(self._stock_changed)
        for restock in sorted(records, key=lambda restock: restock.since_s):
            if restock.line == self.spec.id:
                self._follow(restock)
        self.wake()

    def wake(self) -> None:
        if len(self.open) < self.spec.restockers.people:
            self.floor.woken[self._decide] = None

    def _stock_changed(self, sku: str) -> None:
        self._changed.add(sku)
        self.wake()

    def _hand_out(self) -> None:
        stock, view, floor, skus = self.stock, self.view, self.floor, self._candidates()
        while len(self.open) < self.spec.restockers.people and (job := self._choose(view, skus)):
            self._line.restocks += 1
            name = f"{self.spec.id}-r{self._line.restocks}"
            held = stock.held(job.sku, SOURCES[job.stage])
            restock = Restock(name, self.spec.id, *job, view.pieces(job), held, floor.now_s)
            floor.keep(self._line)
            floor.keep(restock)
            self._tell("restock.requested", restock)
            self._follow(restock)
        idle = len(self.open) < self.spec.restockers.people
        self._nothing_to_do = self._outlook.version if idle else None

    def _candidates(self) -> set[str]:
        """A SKU that was not worth a trip is not now, unless it or the outlook has changed."""
        stock, outlook = self.stock, self._outlook
        changed, self._changed = self._changed | outlook.take_asked_anew(), set()
        for sku in changed:
            asked = sum([want.pieces for want in outlook.wants(sku)])
            at_risk = is_at_risk(stock.dispensers[sku], stock.levels[sku], asked)
            (self._at_risk.add if at_risk else self._at_risk.discard)(sku)
        return changed & self._at_risk if self._nothing_to_do == outlook.version else self._at_risk

    def _follow(self, restock: Restock) -> None:
        self.open[restock.id] = self._jobs[Job(restock.sku, restock.stage)] = restock
        self._remind_after(restock.since_s, restock)

    def _remind_after(self, start_s: float, restock: Restock) -> None:
        floor, spec = self.floor, self.spec
        patience_s = spec.restock_s(restock.stage, restock.quantity, 0.0) + spec.restockers.timeout
        patience_s += floor.wall_s(floor.site.timing.step_margin)
        floor.at(start_s + patience_s, partial(self._remind, restock))

    def _remind(self, restock: Restock) -> None:
        if restock.id in self.open:
            event = self._tell("restock.reminded", restock)
            detail = f"Nobody has confirmed restock {restock.id}. {event.detail}"
            self.floor.alarms.sound("restock_overdue", restock.id, detail, location=event.location)
            self._remind_after(self.floor.now_s, restock)

    def confirm(self, restock: Restock, pieces: int, full: bool) -> None:
        """Fewer than asked for means that the source is empty, unless no more would fit."""
        stock, floor, sku, stage = self.stock, self.floor, restock.sku, restock.stage
        source, short = SOURCES[stage], pieces < restock.quantity
        del self.open[restock.id], self._jobs[Job(sku, stage)]
        floor.keep(restock, False)
        event = self._tell("restock.completed", restock)
        event.quantity, event.cycle_s = pieces, round(floor.now_s - restock.since_s, 3)
        event.reason = None if not short else "full" if full else "short"
        event.detail = f"{pieces} of {sku} went into {event.location}."
        floor.alarms.end("restock_overdue", restock.id)
        stock.add(sku, source, -pieces)
        stock.add(sku, stage, pieces)
        capacity = stock.dispensers[sku].capacity_of(stage)
        if short and full:
            stock.adjust(sku, stage, max(capacity, stock.held(sku, stage)), "found")
        elif short:
            uncounted = stock.levels[sku].reserve is None and source == "reserve"
            lacking = stock.held(sku, source) if uncounted else restock.source_held - pieces
            stock.ran_out(sku, source, max(0, lacking), "short_restock")
        self.wake()

    def is_bringing(self, sku: str) -> bool:
        return Job(sku, "channel") in self._jobs or Job(sku, "feeder") in self._jobs

    def recounted(self, sku: str) -> None:
        for restock in self.open.values():
            if restock.sku == sku:
                restock.source_held = self.stock.held(sku, SOURCES[restock.stage])
                self.floor.keep(restock)

    def why_empty(self, sku: str) -> Wait:
        empty = f"{self.stock.location(sku, 'channel')} is out of {sku}"
        if restock := self._jobs.get(Job(sku, "channel")):
            return Wait("channel_empty", f"{empty}; restock {restock.id} is open.")
        if not self.stock.levels[sku].feeder and (restock := self._jobs.get(Job(sku, "feeder"))):
            return Wait("channel_empty", f"{empty}, as is its feeder; {restock.id} is open.")
        return Wait("channel_empty", f"{empty}, and every restocker has another task.")

    def _tell(self, name: str, restock: Restock) -> Event:
        sku, stage, pieces = restock.sku, restock.stage, restock.quantity
        event = Event(name, restock.id, stage, sku=sku, quantity=pieces)
        event.location = self.stock.location(sku, stage)
        event.source = self.stock.location(sku, SOURCES[stage])
        event.detail = f"Put {pieces} of {sku} from {event.source} into {event.location}."
        self.floor.tell(event)
        return event
