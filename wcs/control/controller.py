"""The controller: a deterministic function of the messages that it has received.

It opens no socket and reads no clock. A driver hands it each message with the time, drains the
outbox, makes that durable, and only then sends it.
"""

from collections.abc import Iterable

from wcs.control import kinds, stops
from wcs.control.devices.device import Device
from wcs.control.devices.link import DeviceLink
from wcs.control.dispensers.reports import lines_of
from wcs.control.errors import Wait
from wcs.control.expiries import Expiries
from wcs.control.floor import Floor, Run, Stopwatch
from wcs.control.operating import Operating
from wcs.control.outbox import Outbox
from wcs.control.records import Alarm, DeviceRecord, Held, LotHold, Order, Pick, Record, Stop, Task
from wcs.control.restoring import Restored
from wcs.control.work.intake import Intake
from wcs.control.work.ledger import History, Ledger
from wcs.control.work.orders import Orders
from wcs.control.work.tasks import Tasks
from wcs.inventory.demand import Demand, SkuDemand
from wcs.inventory.load import Load
from wcs.policies.strategies import warm_up
from wcs.protocol.devices import State
from wcs.protocol.events import Event, LineResult
from wcs.protocol.verbs import AnyVerb
from wcs.protocol.work import Malformed, Request
from wcs.site.layout import Layout
from wcs.site.site import Site


class Controller:
    def __init__(
        self,
        site: Site,
        records: Iterable[Record],
        *,
        epoch: int,
        now_s: float,
        unix_s: float = 0.0,
        speed: float = 1.0,
        seed: int = 0,
        supervise: bool = True,
        stopwatch: Stopwatch | None = None,
    ) -> None:
        """Without `supervise` it takes the link to be perfect, and keeps no deadlines."""
        self.site = site
        self.history: History = {}  # ended work; the driver decides how much stays in memory
        stored, layout = Restored(records), Layout(site)
        stored.check_against(layout)
        run = Run(epoch, speed, seed, stopwatch or (lambda kind, decide: decide))
        self.floor = floor = Floor(
            layout, run, now_s, Demand(stored.of(SkuDemand)), stored.of(Alarm)
        )
        floor.inventory.restore(stored.of(Load))
        floor.device_records = {record.id: record for record in stored.of(DeviceRecord)}
        floor.stops = {record.id: record for record in stored.of(Stop)}
        floor.lot_holds = {(record.lot, record.sku): record for record in stored.of(LotHold)}
        self.set_calendar(unix_s, now_s)
        self.inventory, self.alarms = floor.inventory, floor.alarms
        floor.alarms.end_for_gone(layout.devices)
        self._expiries = Expiries(floor)
        warm_up(floor.strategy)

        order_ledger = Ledger(floor, "order", self.history, stored.of(Order))
        self.order_book = Orders(floor, order_ledger)
        self.aisles = kinds.build(floor, stored, self.order_book)
        self.dispenser_lines = lines_of(floor)
        task_ledger = Ledger(floor, "task", self.history, stored.of(Task))
        self.task_book = Tasks(floor, task_ledger, self.aisles)
        self.tasks, self.orders = task_ledger.open, order_ledger.open
        self.order_book.restore(stored.of(Pick))
        self.devices = {name: d for name, d in floor.handlers.items() if isinstance(d, Device)}
        self.link = DeviceLink(floor, self.devices)
        self._operating = Operating(floor, self.link, self.task_book, self.order_book)
        self.intake = Intake(floor, self.task_book, self.order_book, stored.of(Held))

        for target in (stops.SITE, *(record.target for record in floor.stops.values())):
            stops.apply(floor, target)
        if supervise:
            self.link.watch()
            for watch in floor.watches:
                watch()
        floor.decide()

    def handle(self, message: State | Request | Malformed, now_s: float) -> None:
        self._advance(now_s)
        if isinstance(message, State):
            self.link.hear(message)
        else:
            self.intake.submit(message)
        self.floor.decide()

    def operate(self, verb: AnyVerb, now_s: float) -> Event:
        """Returns the event that records it. Raises Refusal, having changed nothing."""
        self._advance(now_s)
        event = self._operating.carry_out(verb)
        self.floor.decide()
        return event

    def tick(self, now_s: float) -> None:
        self._advance(now_s)
        self.floor.ring_timers()
        self.floor.decide()

    def _advance(self, now_s: float) -> None:
        self.floor.now_s = self.floor.view.now_s = now_s
        self._expiries.look()

    def resume(self, now_s: float) -> None:
        """The link or the store was away. Silence and deadlines count from now."""
        self.floor.now_s = self.floor.view.now_s = now_s
        self.link.resume()

    def set_speed(self, speed: float, now_s: float) -> None:
        """From `now_s`, plant time runs at another multiple of the wall clock."""
        floor = self.floor
        floor.now_s = floor.view.now_s = max(now_s, floor.now_s)
        floor.set_speed(speed)

    def set_calendar(self, unix_s: float, now_s: float) -> None:
        """Pair the wall clock with plant time, for due times and expiry dates."""
        self.floor.origin_unix_s = unix_s - now_s / self.floor.run.speed

    @property
    def next_wake_s(self) -> float:
        return self.floor.next_timer_s

    @property
    def superseded(self) -> int | None:
        """The epoch of a newer controller, once a device has shown it."""
        return self.link.superseded

    def drain(self) -> Outbox:
        out, self.floor.out = self.floor.out, Outbox()
        if self.link.superseded:
            out.commands.clear()
        return out

    def why(self, work: Task | Order) -> Wait:
        """What an open task or order is waiting for."""
        return self.task_book.why(work) if isinstance(work, Task) else self.order_book.why(work)

    def lines(self, order: Order) -> list[LineResult]:
        return self.order_book.lines(order)
