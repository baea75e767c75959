"""Kill the controller and the broker while tasks run, and check that nothing is lost or repeated.

`wcs serve` on SQLite and `wcs emulate` are real processes, on one aisle whose shuttles change tier.
The embedded broker is the controller's own child, so it also dies with every controller. The seed
fixes the work and after how many tasks each upset comes; the instant is the machine's. Linux only.
"""

import argparse
import asyncio
import os
import sys
import time
from functools import partial
from signal import SIGKILL, SIGTERM

from live.ordeal import Ordeal
from live.ordeal_command import parse, passes, workplace
from live.processes import listens, mosquitto_command
from live.stubborn_wms import CLIENT

STARTING_SHARE = 0.2  # of the kills


class Crashes(Ordeal):
    def __init__(self, folder, site, tasks, options, rng):
        super().__init__(folder, site, tasks, options.speed, rng)
        self._options, self._start_up_s = options, None
        self._broker, link = None, ("--broker-port", self._address.port)
        if options.broker == "mosquitto":
            self._broker = self._mortal("mosquitto", *mosquitto_command(folder, self._address.port))
            link = ("--broker", self._address)
        self._make_plant()
        self._make_controller(*link)

    async def run(self):
        kills, restarts = self._options.kills, range(self._options.restarts)
        starting = round(kills * STARTING_SHARE)
        if self._broker:
            await self._start_mosquitto()
        if starting:
            await self._kill_first_start()
        await self._start_controller()
        self._plant.start()
        await self._until(lambda: "emulating" in self._plant.said(), "the plant to start")
        plan = [partial(self._kill_controller, n < starting - 1) for n in range(kills - starting)]
        plan += [partial(self._restart_broker, SIGTERM if n % 2 else SIGKILL) for n in restarts]
        async with self.wms.connection:
            events = await self._work_through(plan)
        await self._plant.end(SIGTERM)
        await self._serve.end(SIGTERM)
        return events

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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--broker", choices=("mosquitto", "embedded"), required=True)
    parser.add_argument("--kills", type=int, default=50, help="of the controller")
    parser.add_argument("--restarts", type=int, default=5, help="of the broker")
    options = parse(parser, ("kills", "restarts"), tasks=5000, speed=2000.0)
    with workplace(options) as folder:
        sys.exit(not passes(Crashes, folder, options, f"on {options.broker}"))


if __name__ == "__main__":
    main()
