"""The controller's process: it can be killed at any point, and its disk can fill."""

import math
from collections.abc import Callable, Coroutine
from functools import partial
from typing import Any, TypeVar, cast

from device_emulators.trials.goods import UNIX_START_S
from device_emulators.trials.network import Network
from device_emulators.trials.scenario import Scenario
from wcs.control.controller import Controller
from wcs.control.errors import Refusal
from wcs.protocol.devices import Command, State
from wcs.protocol.verbs import AnyVerb
from wcs.protocol.work import Request
from wcs.service.clerk import Clerk
from wcs.service.clock import Moment
from wcs.service.link import Link
from wcs.service.publisher import Publisher
from wcs.service.store import Batch, Store, StoreError

T = TypeVar("T")


def now(call: Coroutine[Any, Any, T]) -> T:
    """Run a call that never suspends."""
    try:
        call.send(None)
    except StopIteration as end:
        return cast(T, end.value)
    raise RuntimeError("a trial needs a store that never suspends")


class Disk:
    """Stands before a store. When full, a commit fails, either before or after it took effect."""

    def __init__(self, store: Store, network: Network, written: Callable[[Batch], None]) -> None:
        self._store, self._rng, self._written = store, network.rng, written
        self.full = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._store, name)

    async def commit(self, batch: Batch) -> None:
        if not self.full or self._rng.random() < 0.1:
            await self._store.commit(batch)
            self._written(batch)
        if self.full:
            raise StoreError("The disk is full.")


class Host:
    def __init__(
        self,
        scenario: Scenario,
        store: Store,
        network: Network,
        command: Callable[[Command], None],
        event: Callable[[bytes], None],
        written: Callable[[Batch, float, float], None],
    ) -> None:
        """`written` hears of each commit, with the bounds of the calendar behind it."""
        self._scenario, self._network = scenario, network
        self._command, self._event = command, event
        self._told_unix_s = [UNIX_START_S]  # to the controller, since before its last commit
        told = self._told_unix_s
        self.disk = Disk(store, network, lambda batch: written(batch, min(told), max(told)))
        self.store = cast(Store, self.disk)
        self.states: list[State] = []
        self.requests: list[Request] = []  # at the broker, until acknowledged
        self.doomed = False  # to be killed in its next batch that changes anything
        self.wall_offset_s = 0.0
        self.on_commit: Callable[[Controller], None] = lambda controller: None
        self._clerk: Clerk | None = None
        self._handled: int | None = None  # requests in a batch that awaits its commit
        self._behind_s = 0.0  # its clock stands still while it is down
        self.start()

    @property
    def controller(self) -> Controller | None:
        """While it is running, and can be reached."""
        working = self._clerk and self._network.up and self._handled is None and not self.disk.full
        return self._clerk.controller if self._clerk and working else None

    @property
    def next_s(self) -> float:
        controller = self.controller
        return controller.next_wake_s + self._behind_s + 1e-6 if controller else math.inf

    def start(self) -> None:
        scenario, network = self._scenario, self._network
        self._told_unix_s.append(self._moment().unix_s)
        try:
            clerk = self._clerk = now(
                Clerk.open(
                    scenario.site,
                    self.store,
                    unix_time=lambda: self._moment().unix_s,
                    new_stream="trial",
                    stock=None if network.now_s else scenario.stock,
                    speed=scenario.speed,
                    seed=network.rng.getrandbits(32),
                )
            )
        except StoreError:
            network.after(scenario.speed, self.start)
            return
        self._behind_s = network.now_s - clerk.marks.now_s
        self._publisher = Publisher(self.store, cast(Link, self), clerk.marks, lambda: None)
        self.states.clear()

    def kill(self) -> None:
        self._clerk, self._handled, self.doomed = None, None, False
        self._network.after(self._network.rng.uniform(0, 10) * self._scenario.speed, self.start)

    def reconnect(self) -> None:
        if self._clerk:
            self._publisher.rewind()
            self._clerk.note_absence()

    def operate(self, verb: AnyVerb) -> str | None:
        """Returns the reason if it is refused."""
        if (controller := self.controller) is None:
            return "unavailable"
        moment, floor = self._moment(), controller.floor
        self._told_unix_s.append(floor.origin_unix_s + moment.now_s / self._scenario.speed)
        try:
            controller.operate(verb, moment.now_s)
        except Refusal as refusal:
            return refusal.reason
        self.run_batch()
        return None

    def run_batch(self) -> None:
        clerk, moment, rng = self._clerk, self._moment(), self._network.rng
        if clerk is None or not self._network.up:
            self.states.clear()
            return None
        if self._handled is None:
            states, self.states, self._handled = self.states, [], len(self.requests)
            self._told_unix_s.append(moment.unix_s)
            now(clerk.handle(states, list(self.requests), moment))
            if states:
                self._publisher.settle(moment.uptime_s)
        dies = self.doomed and bool(clerk.controller.floor.out.records)
        if dies and rng.random() < 0.3:
            return self.kill()
        before = clerk.marks
        try:
            release = now(clerk.commit(moment, self._publisher.published))
        except StoreError:
            clerk.note_absence()
            return self.kill() if self.doomed else None
        del self._told_unix_s[:-1]
        if clerk.marks is not before:
            self.on_commit(clerk.controller)
        for command in release.commands:
            if dies and rng.random() < 0.4:
                return self.kill()
            self._command(command)
        if dies and rng.random() < 0.5:
            return self.kill()
        del self.requests[: self._handled]
        self._handled = None
        self._publisher.add(release.stored, release.repeats)
        while self._publisher.can_send:
            now(self._publisher.send())
        return self.kill() if dies else None

    def send_event(self, payload: bytes, confirmed: Callable[[], None]) -> None:
        self._network.at_least_once(partial(self._event, payload))
        confirmed()

    def _moment(self) -> Moment:
        speed, true_s = self._scenario.speed, self._network.now_s
        now_s = true_s - self._behind_s
        return Moment(now_s, now_s / speed, UNIX_START_S + true_s / speed + self.wall_offset_s)
