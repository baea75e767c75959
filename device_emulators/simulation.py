"""The controller and the plant on a virtual clock, joined by a perfect link."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from device_emulators.meter import Meter
from device_emulators.moves import Move
from device_emulators.plant import Plant
from device_emulators.tally import Tally
from wcs.control.controller import Controller
from wcs.control.floor import Stopwatch
from wcs.control.records import Order, Task
from wcs.inventory.load import Load
from wcs.protocol.devices import State
from wcs.protocol.events import Event
from wcs.protocol.verbs import AnyVerb, ReleaseWave
from wcs.protocol.work import Malformed, Request, Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow

PROGRESS_EVERY = 500


class Stalled(Exception):
    """Work is left that nothing will ever end. The message says what it waits for."""


class Simulation:
    def __init__(
        self,
        site: Site,
        stock: Sequence[StockRow],
        *,
        seed: int = 0,
        unix_s: float = 0.0,
        log: Callable[[Move], None] | None = None,
        listen: Callable[[Event], None] = lambda event: None,
        stopwatch: Stopwatch | None = None,
    ) -> None:
        self.now_s = 0.0
        self._listen = listen
        self._states: deque[State] = deque()
        self.plant = Plant(site, stock, publish=self._states.append, log=log, seed=seed, terse=True)
        loads = [Load.from_stock(row) for row in stock]
        self.controller = Controller(
            site,
            loads,
            epoch=1,
            now_s=0.0,
            unix_s=unix_s,
            seed=seed,
            supervise=False,
            stopwatch=stopwatch,
        )
        self._deliver()
        self.settle()

    def submit(self, request: Request | Malformed) -> None:
        self.controller.handle(request, self.now_s)
        self._deliver()
        self.settle()

    def operate(self, verb: AnyVerb) -> None:
        self.controller.operate(verb, self.now_s)
        self._deliver()
        self.settle()

    def run_until(self, end_s: float) -> None:
        while min(self.plant.next_wake_s, self.controller.next_wake_s) <= end_s:
            self.step()
        self.now_s = end_s

    def finish(self) -> None:
        """Run until all work has ended and every device is still."""
        controller = self.controller
        while self.plant.next_wake_s < math.inf or self._has_work():
            if min(self.plant.next_wake_s, controller.next_wake_s) == math.inf:
                left: list[Task | Order] = [*controller.tasks.values(), *controller.orders.values()]
                waits = (f"{work.id}: {controller.why(work).detail}" for work in left)
                raise Stalled(
                    f"{len(left)} tasks and orders cannot end. {' '.join(islice(waits, 5))}"
                )
            self.step()

    def _has_work(self) -> bool:
        controller = self.controller
        holding = controller.next_wake_s <= self.now_s + controller.site.timing.overtake
        return holding or bool(controller.tasks or controller.orders)

    def step(self) -> None:
        plant_s, controller_s = self.plant.next_wake_s, self.controller.next_wake_s
        if plant_s <= controller_s:
            self.now_s = plant_s
            self.plant.advance(plant_s)
        else:
            self.now_s = max(self.now_s, controller_s)
            self.controller.tick(self.now_s)
            self._deliver()
        if self._states or self.plant.requests:
            self.settle()

    def settle(self) -> None:
        """Pass messages to and fro until neither side has more to say."""
        states, requests, controller = self._states, self.plant.requests, self.controller
        while states or requests:
            while states:
                controller.handle(states.popleft(), self.now_s)
            while requests:
                controller.handle(requests.popleft(), self.now_s)
            self._deliver()

    def _deliver(self) -> None:
        out = self.controller.drain()
        for event in out.events:
            self._listen(event)
            self.plant.event(event, self.now_s)
        for command in out.commands:
            self.plant.command(command, self.now_s)


def simulate(
    site: Site,
    stock: Sequence[StockRow],
    work: Sequence[Scheduled],
    *,
    seed: int = 0,
    start: datetime | None = None,
    log: Callable[[Move], None] | None = None,
    progress: Callable[[int], None] | None = None,
    meter: Meter | None = None,
) -> Tally:
    """Run all of `work` to its end. `progress` is told how many requests have ended.

    Due times and expiry dates are set against `start`.
    """
    if any(station.confirm == "screen" for station in site.workstations):
        site = Site.model_validate(_without_screens(site.model_dump(exclude_unset=True)))
    tally = Tally(site)
    simulation: Simulation | None = None

    def count(event: Event) -> None:
        tally.event(event)
        if meter and simulation:
            meter.event(event, simulation.now_s)
        if progress and tally.ended % PROGRESS_EVERY == 0:
            progress(tally.ended)

    def count_and_log(move: Move) -> None:
        tally.move(move)
        if meter:
            meter.move(move)
        if log:
            log(move)

    start = start or start_of(work)
    simulation = Simulation(
        site, stock, seed=seed, unix_s=start.timestamp(), log=count_and_log, listen=count
    )
    for scheduled in work:
        simulation.run_until(max(scheduled.at_s, simulation.now_s))
        tally.asked(scheduled.request)
        simulation.submit(scheduled.dated(start))
    if site.waves and not site.waves.interval and simulation.controller.order_book.waves.gathering:
        simulation.operate(ReleaseWave(by="simulator"))  # or the last wave would never go
    simulation.finish()
    return tally


def _without_screens(tables: Any) -> Any:
    """No one is at a screen here, so emulated pickers stand in."""
    if isinstance(tables, tuple):
        return tuple(map(_without_screens, tables))
    if isinstance(tables, dict):
        return {
            k: _without_screens(v) for k, v in tables.items() if (k, v) != ("confirm", "screen")
        }
    return tables


def start_of(work: Sequence[Scheduled]) -> datetime:
    """An hour before the first due date in the file, or else the present hour."""
    dues = [due for item in work if (due := getattr(item.request, "due", None))]
    if not dues:
        return datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    return datetime.fromtimestamp(max(0, min(dues).timestamp() - 3600), UTC)
