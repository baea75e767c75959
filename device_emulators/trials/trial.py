"""One trial. The same seed always gives the same run."""

from collections import Counter
from datetime import UTC, datetime
from functools import partial
from random import Random

from device_emulators.moves import Move
from device_emulators.plant import Plant
from device_emulators.trials import checkers
from device_emulators.trials.commits import CommitChecker
from device_emulators.trials.equipment import KINDS
from device_emulators.trials.goods import UNIX_START_S, WORK_S
from device_emulators.trials.host import Host, now
from device_emulators.trials.mischief import Mischief
from device_emulators.trials.network import Network
from device_emulators.trials.operator import Operator
from device_emulators.trials.rules import require
from device_emulators.trials.scenario import scenario
from device_emulators.trials.screens import Screens
from device_emulators.trials.units import Units
from wcs.control.controller import Controller
from wcs.protocol.devices import Command, State
from wcs.protocol.work import Request, Scheduled
from wcs.service.store import Store
from wcs.site.layout import Layout
from wcs.site.site import Timing

ARRIVAL_S = 400.0  # in place of an hour, so that a load that never comes makes no trial long
LIMIT_S = 15 * WORK_S
RESTING = {place for kind in KINDS for place in kind.resting}


class Trial:
    def __init__(self, seed: int, store: Store) -> None:
        """`store` must be new, and must never suspend."""
        rng = Random(seed)
        self.scenario = case = scenario(rng, Timing(arrival=ARRIVAL_S))
        self.layout = Layout(case.site)
        self.network = network = Network(rng, case.speed)
        self.moves: list[Move] = []
        self.events = checkers.EventChecker()
        self.plant = Plant(
            case.site,
            case.stock,
            publish=self._state,
            log=self._move,
            seed=seed,
            speed=case.speed,
        )
        commits = CommitChecker(case, self.layout)
        self.host = Host(case, store, network, self._command, self._event, commits.committed)
        self.mischief = Mischief(self.layout, self.plant, network, self.host)
        self.operator = Operator(self.mischief, self.moves, self._add_work)
        self.watchers = [each for kind in KINDS for each in kind.watchers(self.operator)]
        Screens(self.mischief, self._move)
        self.units = Units(self.layout, case.stock, self.mischief.tampering)
        self.commands = checkers.CommandChecker(self.layout, self.mischief.tampering)
        self.host.on_commit = self._check_commit
        start = datetime.fromtimestamp(UNIX_START_S, UTC)
        for item in case.work:
            network.after(item.at_s, partial(self._ask, item.dated(start, case.speed)))

    def run(self) -> Counter[str]:
        """Raises Violation. Returns how often each fault struck, and each outcome came."""
        network = self.network
        while network.now_s < WORK_S or self.mischief.pending:
            self._run_for(10.0)
        network.calm()
        self.host.doomed = False
        while not self._take_stock(self._run_until_still()):
            pass
        controller = self._run_until_still()
        events = list(self.events.events.values())
        self.events.check_all(self.scenario.work, now(self.host.store.take()).seq)
        checkers.check_outcomes(events, self.moves, self.layout)
        checkers.check_records_equal_plant(controller, self.plant)
        self.units.check_told(events)
        self.units.check_balance(self.plant)
        for watcher in self.watchers:
            watcher.check_end(controller, events, self.moves)
        seen = self.mischief.struck + Counter(m.op for m in self.moves if m.quantity is not None)
        by_reason = ("alarm.raised", "stock.adjusted")
        return seen + Counter(e.reason or "" if e.type in by_reason else e.type for e in events)

    def _take_stock(self, controller: Controller) -> bool:
        return self.operator.take_stock(controller) and all(
            watcher.take_stock(controller) for watcher in self.watchers
        )

    def _run_until_still(self) -> Controller:
        network, still = self.network, 0
        while True:
            moves = len(self.moves)
            self._run_for(4 * network.speed)
            controller = self.host.controller
            unfinished = self._unfinished(controller) if controller else ["the controller is down"]
            still = 0 if unfinished or len(self.moves) > moves else still + 1
            if controller and still > 2:
                return controller
            require(network.now_s < LIMIT_S, "all work ends", unfinished)

    def _unfinished(self, controller: Controller) -> list[object]:
        places = {self.layout[at].kind for at in self.plant.loads().values()}
        return [
            *((task.id, controller.why(task)) for task in controller.tasks.values()),
            *((order.id, controller.why(order)) for order in controller.orders.values()),
            *(w.request.id for w in self.scenario.work if w.request.id not in self.events.answered),
            *(alarm.detail for alarm in controller.alarms.values()),
            *controller.floor.stops,
            *(each for watcher in self.watchers for each in watcher.unfinished(controller)),
            *(device.id for device in controller.devices.values() if device.record.step),
            *(f"a load is at {kind}" for kind in sorted(places - RESTING)),
        ]

    def _run_for(self, span_s: float) -> None:
        network, plant, host = self.network, self.plant, self.host
        end_s = network.now_s + span_s
        while network.now_s < end_s:
            network.now_s = max(
                network.now_s, min(network.next_s, plant.next_wake_s, host.next_s, end_s)
            )
            plant.advance(network.now_s)
            network.run_due()
            while plant.requests:
                self._add_work(plant.requests.popleft())
            host.run_batch()

    def _check_commit(self, controller: Controller) -> None:
        if self.network.rng.random() < 0.25:
            checkers.check_one_place_each(controller, self.mischief.tampering)
            checkers.check_reasons(controller)
            self.units.check_records(controller)
            for watcher in self.watchers:
                watcher.check_commit(controller)

    def _move(self, move: Move) -> None:
        self.moves.append(move)
        self.units.move(move)

    def _add_work(self, request: Request) -> None:
        self.scenario.work.append(Scheduled(self.network.now_s, request))
        self._ask(request)

    def _ask(self, request: Request) -> None:
        """The WMS sends a request until it hears an answer."""
        if request.id not in self.events.answered:
            self.units.asked(request)
            for watcher in self.watchers:
                watcher.asked(request)
            self.network.after(6 * self.network.speed, partial(self._ask, request))
            self.network.at_most_once(partial(self.host.requests.append, request))

    def _state(self, state: State) -> None:
        self.commands.state(state)
        self.network.at_most_once(lambda: self.host.states.append(state))

    def _command(self, command: Command) -> None:
        self.commands.command(command)
        self.operator.watch(command)
        self.network.at_most_once(lambda: self.plant.command(command, self.network.now_s))

    def _event(self, payload: bytes) -> None:
        self.plant.event(self.events.hear(payload), self.network.now_s)
