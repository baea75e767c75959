"""Runs a site's processes through a list of tasks, killing the controller and the broker."""

import asyncio
import os
import sys
import time
from collections import Counter
from contextlib import ExitStack
from signal import SIGKILL, SIGTERM

from adapters.cli.live import first_of
from adapters.mqtt.address import Address
from live.mortal import Mortal
from live.processes import free_port, listens, mosquitto_command
from live.stubborn_wms import CLIENT, StubbornWms

STARTING_SHARE = 0.2  # of the kills
RESERVE = 5  # tasks kept back for each upset, so that the work cannot end before it
STALL_S = 90.0


class Broken(Exception):
    """The run cannot go on."""


class Ordeal(ExitStack):
    def __init__(self, folder, site, tasks, broker, speed, rng):
        super().__init__()
        self.upsets = Counter()
        self._folder, self._tasks, self._rng = folder, tasks, rng
        self._address = address = Address("127.0.0.1", free_port())
        self._start_up_s = None
        self.wms = StubbornWms(address, site, tasks)

        def mortal(name, *command):
            return self.enter_context(Mortal(folder / f"{name}.log", *command))

        def wcs(name, *flags):
            files = (folder / "site.toml", "--stock", folder / "stock.csv", "--speed", speed)
            return mortal(name, sys.executable, "-m", "adapters.cli", name, *files, *flags)

        self._broker, link = None, ("--broker-port", address.port)
        if broker == "mosquitto":
            self._broker = mortal("mosquitto", *mosquitto_command(folder, address.port))
            link = ("--broker", address)
        self._plant = wcs("emulate", "--broker", address, "--moves", folder / "moves.jsonl")
        self._serve = wcs("serve", "--store", folder / "store.db", "--port", 0, *link)

    async def run(self, kills, restarts):
        """Returns with all work ended, and the controller still serving."""
        starting = round(kills * STARTING_SHARE)
        if self._broker:
            await self._start_mosquitto()
        if starting:
            await self._kill_first_start()
        await self._start_controller()
        self._plant.start()
        await self._until(lambda: "emulating" in self._plant.said(), "the plant to start")
        async with self.wms.connection:
            await first_of(self.wms.run(), self._upset(kills - starting, starting - 1, restarts))

    @property
    def url(self):
        return self._serve.said().partition("HTTP:")[2].split()[0]

    async def stop(self):
        await self._plant.end(SIGTERM)
        await self._serve.end(SIGTERM)

    async def _upset(self, at_work, starting, restarts):
        rng, wms, total = self._rng, self.wms, len(self._tasks)
        plan = [(self._kill_controller, n < starting) for n in range(at_work)]
        plan += [(self._restart_broker, SIGTERM if n % 2 else SIGKILL) for n in range(restarts)]
        rng.shuffle(plan)
        moments = sorted(rng.randrange(total - RESERVE * len(plan)) for _ in plan)
        for n, ((upset, how), moment) in enumerate(zip(plan, moments, strict=True), 1):
            wms.allowed = total - RESERVE * (len(plan) - n)
            await self._until_ended(moment)
            await self._until_moving()
            await asyncio.sleep(rng.uniform(0, 0.02))
            await upset(how)
        wms.allowed = total
        await self._until_ended(total)

    async def _kill_controller(self, again_while_starting):
        await self._serve.end(SIGKILL)
        self.upsets["kill -9 of the controller at work"] += 1
        if again_while_starting:
            self._serve.start()
            # The first half of a start only imports.
            await self._kill_within(self._rng.uniform(0.5, 1.0) * self._start_up_s)
        await self._start_controller()

    async def _kill_first_start(self):
        """While it makes the store and fills it."""
        self._serve.start()
        await self._until((self._folder / "store.db").exists, "the store to be made")
        await self._kill_within(self._rng.uniform(0, 0.5))

    async def _kill_within(self, delay_s):
        at_s = time.monotonic() + delay_s
        await self._until(lambda: time.monotonic() >= at_s or self._is_ready(), "the moment")
        await self._serve.end(SIGKILL)
        when = "just started" if self._is_ready() else "during start-up"
        self.upsets[f"kill -9 of the controller {when}"] += 1

    async def _start_controller(self):
        began_s = time.monotonic()
        self._serve.start()
        await self._until(self._is_ready, "the controller to start")
        self._start_up_s = time.monotonic() - began_s

    def _is_ready(self):
        return "HTTP:" in self._serve.said()

    async def _restart_broker(self, signal):
        returns = self._serve.said().count("the broker is back")
        if self._broker:
            await self._until(self._knows_the_wms, "Mosquitto to save its sessions")
            await self._broker.end(signal)
            await asyncio.sleep(self._rng.uniform(0, 1))
            await self._start_mosquitto()
        else:
            (child,) = self._serve.children()
            os.kill(child, signal)  # the controller starts another
        self.upsets[f"{'kill -9' if signal == SIGKILL else 'clean restart'} of the broker"] += 1
        await self._until(
            lambda: self._serve.said().count("the broker is back") > returns, "the link to return"
        )

    def _knows_the_wms(self):
        """A kill in a session's first second would erase it, and what it is owed."""
        saved = self._folder / "mosquitto.db"
        return saved.exists() and CLIENT.encode() in saved.read_bytes()

    async def _start_mosquitto(self):
        self._broker.start()
        await self._until(lambda: listens(self._address.port), "Mosquitto to start")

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
            for mortal in filter(None, (self._serve, self._plant, self._broker)):
                if mortal.ended_by_itself():
                    raise Broken(f"{mortal.log.stem} ended by itself:\n{mortal.said()[-2000:]}")
            if time.monotonic() > end_s:
                raise Broken(f"Waited {STALL_S:g} s for {what}.")
            await asyncio.sleep(0.01)
