"""Runs a site's processes through a list of tasks, with upsets on the way."""

import asyncio
import sys
import time
from collections import Counter
from contextlib import ExitStack

from adapters.cli.live import first_of
from adapters.mqtt.address import Address
from live.evidence import replayed_events
from live.mortal import Mortal
from live.processes import free_port
from live.stubborn_wms import StubbornWms

RESERVE = 5  # tasks kept back for each upset, so that the work cannot end before it
STALL_S = 90.0


class Broken(Exception):
    """The run cannot go on."""


class Ordeal(ExitStack):
    """A subclass makes the processes, and its `run` returns the events once all have stopped."""

    EXPECTED_ALARMS = ()

    def __init__(self, folder, site, tasks, speed, rng):
        super().__init__()
        self.upsets = Counter()
        self._folder, self._total, self._rng = folder, len(tasks), rng
        self._site_flags = (folder / "site.toml", "--stock", folder / "stock.csv", "--speed", speed)
        self._address = Address("127.0.0.1", free_port())
        self._mortals = []
        self.wms = StubbornWms(self._address, site.name, tasks)

    def _mortal(self, name, *command):
        self._mortals.append(self.enter_context(Mortal(self._folder / f"{name}.log", *command)))
        return self._mortals[-1]

    def _wcs(self, name, *flags):
        return self._mortal(name, sys.executable, "-m", "adapters.cli", name, *flags)

    def _make_controller(self, *flags):
        own = ("--store", self._folder / "store.db", "--port", 0)
        self._serve = self._wcs("serve", *self._site_flags, *own, *flags)

    def _make_plant(self, *flags):
        own = ("--broker", self._address, "--moves", self._folder / "moves.jsonl")
        self._plant = self._wcs("emulate", *self._site_flags, *own, *flags)

    def _is_ready(self):
        return "HTTP:" in self._serve.said()

    async def _work_through(self, plan):
        """All the tasks, and these upsets in any order. Returns the controller's events."""
        await first_of(self.wms.run(), self._upset(plan))
        events = list(replayed_events(self._serve.said().partition("HTTP:")[2].split()[0]))
        await self._until(
            lambda: len({event["seq"] for event in self.wms.heard}) >= len(events), "every event"
        )
        return events

    async def _upset(self, plan):
        rng, wms, total = self._rng, self.wms, self._total
        rng.shuffle(plan)
        moments = sorted(rng.randrange(total - RESERVE * len(plan)) for _ in plan)
        for n, (upset, moment) in enumerate(zip(plan, moments, strict=True), 1):
            wms.allowed = total - RESERVE * (len(plan) - n)
            await self._until_ended(moment)
            await self._until_moving()
            await asyncio.sleep(rng.uniform(0, 0.02))
            await upset()
        wms.allowed = total
        await self._until_ended(total)

    async def _until_moving(self):
        log = self._folder / "moves.jsonl"
        size = log.stat().st_size
        await self._until(lambda: log.stat().st_size > size, "a device to move")

    async def _until_ended(self, count):
        ended = self.wms.ended
        while (before := len(ended)) < count:
            await self._until(lambda: len(ended) > before, f"more than {before} tasks to end")

    async def _until(self, condition, what):
        end_s = time.monotonic() + STALL_S
        while not condition():
            for mortal in self._mortals:
                if mortal.ended_by_itself():
                    raise Broken(f"{mortal.log.stem} ended by itself:\n{mortal.said()[-2000:]}")
            if time.monotonic() > end_s:
                raise Broken(f"Waited {STALL_S:g} s for {what}.")
            await asyncio.sleep(0.01)
