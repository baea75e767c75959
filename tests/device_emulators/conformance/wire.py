"""A conformance run joined to the emulated plant in virtual time, by a link that can meddle."""

from heapq import heappop, heappush
from itertools import count
from math import ceil, inf

from device_emulators.conformance.link import Heard
from device_emulators.conformance.run import Run
from device_emulators.plant import Plant
from wcs.protocol.devices import Command
from wcs.site.layout import Layout

UNIX_S = 1_800_000_000


class Wire:
    """A device is broken by a subclass that overrides `down` or `up`."""

    def __init__(self, site, device, stock=(), *, built=None, speed=1.0, delay_s=0.001, poll_s=0.0):
        self.site, self.device, self.stock, self.speed = site, device, stock, speed
        self.delay_s, self.poll_s = delay_s, poll_s
        self.now_s = 0.0
        self.sent, self.moves, self.state = [], [], None
        self._due, self._order = [], count()
        self.plant = Plant(
            built or site, stock, publish=self._publish, log=self.moves.append, speed=speed
        )

    def down(self, command):
        return command

    def up(self, state):
        return state

    def later(self, at_s, item):
        heappush(self._due, (at_s, next(self._order), item))

    def _across(self, at_s):
        at_s += self.delay_s
        return ceil(at_s / self.poll_s) * self.poll_s if self.poll_s else at_s

    def _publish(self, state):
        if state.device == self.device:
            self.state = state
            if (told := self.up(state)) is not None:
                at_s = self._across(self.plant.now_s / self.speed)
                self.later(at_s, Heard(at_s, told))

    def send(self, command):
        self.sent.append(command)
        self.later(self._across(self.now_s), command)

    async def hear(self, until_s):
        while True:
            wake_s = self.plant.next_wake_s
            due_s = self._due[0][0] if self._due else inf
            self.now_s = max(self.now_s, min(wake_s / self.speed, due_s, until_s))
            if min(wake_s / self.speed, due_s) > until_s:
                return None
            if wake_s / self.speed <= due_s:
                self.plant.advance(wake_s)
            elif isinstance(item := heappop(self._due)[2], Command):
                if command := self.down(item):
                    self.plant.command(command, self.now_s * self.speed)
            else:
                return item

    async def reconnect(self, away_s):
        end_s = self.now_s + away_s
        while await self.hear(end_s):
            pass

    async def conform(self, unix_s=UNIX_S):
        run = Run(self, Layout(self.site), self.device, self.stock or None, self.speed)
        self.plan = await run.survey()
        if self.plan:
            await run.check(self.plan, unix_s)
        return run.report


def named(report, outcome):
    return [check.name for check in report.checks if check.outcome == outcome]
