"""Weeks of work and faults in virtual time: do memory, the store and decision time stay flat?

python benchmarks/soak.py [SITE ...] [--days 30] [--shift-hours 8] [--seed 1]

One controller runs throughout, on a SQLite file, as a restart would hide a leak. Each day has one
shift of made-up work, with a fault every half hour and the fault trials' operator. Each night the
work must end, and the records must equal the plant. Events are retained for two days.
"""

import argparse
import gc
import sys
import time
from collections import Counter
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from drift import Row, Table
from fault_trials import quieten
from live.processes import resident_mb
from spread import spread

from adapters.files.sites import load_site
from adapters.store.sqlite import SqliteStore
from device_emulators.demand.made_up import made_up
from device_emulators.plant import Plant
from device_emulators.trials import checkers
from device_emulators.trials.goods import UNIX_START_S
from device_emulators.trials.host import Host, now
from device_emulators.trials.mischief import Mischief
from device_emulators.trials.network import Network
from device_emulators.trials.operator import Operator
from device_emulators.trials.rules import require
from device_emulators.trials.scenario import Scenario
from wcs.protocol.events import decode_event
from wcs.site.layout import Layout

DAY_S, HOUR_S = 86_400, 3_600
SPEED = 30.0  # the link's timers follow the wall clock, so this spaces the heartbeats
RETAINED_DAYS = 2
FAULTS_APART_S = 1_800
LOSS = 0.002  # the share of messages lost, and the share late or repeated
ANYWHERE = ["broker_down", "silence", "reboot", "jam", "emergency_stop", "full_disk"]
IN_AISLES = [
    "manual",
    "empty_slot",
    "wrong_load",
    "stranger_at_infeed",
    "short_tote",
    "full_outfeed",
]


class TidyHost(Host):
    def tidy(self):
        while self.controller and now(self._clerk.tidy(self._moment(), self._publisher.published)):
            pass


class ForgetfulOperator(Operator):
    def forget(self):
        """Or its own memory of every step would be taken for the controller's."""
        self._moves_before.clear()
        self._moves[:] = {move.device: move for move in self._moves if move.load}.values()


class Soak:
    def __init__(self, site, store, seed):
        timing = site.timing.model_copy(update={"retention_days": RETAINED_DAYS / SPEED})
        site = site.model_copy(update={"timing": timing})
        self.start = datetime.fromtimestamp(UNIX_START_S, UTC)
        stock, self.work = made_up(site, seed, self.start.date())
        self.next = next(self.work)
        self.network = network = Network(Random(seed), SPEED)
        network.loss = network.lateness = LOSS
        moves = []
        self.plant = Plant(site, stock, publish=self._state, log=moves.append, speed=SPEED)
        case = Scenario(site, stock, [], SPEED)
        self.host = TidyHost(case, store, network, self._command, self._event, lambda *_: None)
        self.controller = self.host.controller
        # Its own faults, a crash among them, go to an agenda that nobody runs.
        self.mischief = Mischief(Layout(site), self.plant, Network(Random(seed), SPEED), self.host)
        self.mischief.network = network
        self.faults = ANYWHERE + (IN_AISLES if site.aisles else [])
        self.operator = ForgetfulOperator(self.mischief, moves, self._ask)
        self.unanswered, self.seen, self.decisions_s = set(), Counter(), []
        self.controller.handle = partial(self._timed, self.controller.handle)

    def day(self, number, shift_s):
        """Raises Violation."""
        network, rng = self.network, self.network.rng
        while self.next.at_s < (number + 1) * shift_s:
            request = self.next.dated(self.start, SPEED)
            network.after(self.next.at_s - number * shift_s, partial(self._ask, request))
            self.next = next(self.work)
        for _ in range(round(shift_s / FAULTS_APART_S)):
            network.after(rng.uniform(0, shift_s), partial(self._strike, rng.choice(self.faults)))
        for hour in range(1, 25):
            self._run_until(number * DAY_S + hour * HOUR_S)
            self.host.tidy()
            if hour in (22, 23):
                self.operator.take_stock(self.controller)
        controller = self.controller
        left = [*controller.tasks.values(), *controller.orders.values()]
        waits = [(work.id, controller.why(work)) for work in left]
        require(not (waits or self.unanswered), "all work ends", (waits[:5], self.unanswered))
        checkers.check_one_place_each(controller, self.mischief.tampering)
        checkers.check_records_equal_plant(controller, self.plant)
        self.operator.forget()

    def _run_until(self, end_s):
        network, plant, host = self.network, self.plant, self.host
        while network.now_s < end_s:
            soonest_s = min(network.next_s, plant.next_wake_s, host.next_s, end_s)
            network.now_s = max(network.now_s, soonest_s)
            plant.advance(network.now_s)
            network.run_due()
            while plant.requests:
                self._ask(plant.requests.popleft())
            host.run_batch()

    def _timed(self, handle, message, now_s):
        """Only messages that lead to a command: heartbeats would flatter the figures."""
        commands, began_s = len(self.controller.floor.out.commands), time.thread_time()
        handle(message, now_s)
        if len(self.controller.floor.out.commands) > commands:
            self.decisions_s.append(time.thread_time() - began_s)

    def _strike(self, fault):
        self.seen["faults"] += 1
        self.mischief.struck[fault] += 1
        getattr(self.mischief, fault)()

    def _ask(self, request):
        self.unanswered.add(request.id)
        self._send(request)

    def _send(self, request):
        if request.id in self.unanswered:
            self.network.after(6 * SPEED, partial(self._send, request))
            self.network.at_most_once(partial(self.host.requests.append, request))

    def _state(self, state):
        self.network.at_most_once(lambda: self.host.states.append(state))

    def _command(self, command):
        self.operator.watch(command)
        self.network.at_most_once(lambda: self.plant.command(command, self.network.now_s))

    def _event(self, payload):
        event = decode_event(payload)
        if event.type.endswith((".accepted", ".rejected")) and event.id in self.unanswered:
            self.unanswered.remove(event.id)
            self.seen["requests"] += 1
        self.plant.event(event, self.network.now_s)


def soak(name, days, shift_s, seed):
    with TemporaryDirectory() as folder:
        store = SqliteStore(Path(folder) / "store.db")
        store.db.execute("PRAGMA synchronous = OFF")  # the disk's speed is not in question
        run, table = Soak(load_site(name), store, seed), Table(name, "day")
        try:
            for day in range(days):
                run.day(day, shift_s)
                median_ms, p99_ms, _ = spread(run.decisions_s)
                decisions, run.decisions_s = len(run.decisions_s), []
                gc.collect()
                stored_mb = sum(file.stat().st_size for file in Path(folder).iterdir()) / 1e6
                table.add(Row(day + 1, decisions, resident_mb(), stored_mb, median_ms, p99_ms))
        finally:
            now(store.close())
    print(f"{run.seen['requests']:,} tasks and orders, {run.seen['faults']:,} faults")
    return table.is_flat()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sites", nargs="*", default=["demo"], metavar="SITE")
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--shift-hours", type=float, default=8.0)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    quieten()
    flat = [soak(site, args.days, args.shift_hours * HOUR_S, args.seed) for site in args.sites]
    return 0 if all(flat) else 1


if __name__ == "__main__":
    sys.exit(main())
