"""Run tasks through each protocol's gateway, cutting the PLC's cable and killing the gateway.

`wcs serve` with its own broker, `wcs gateway` and `wcs emulate --plc` are real processes, on one
aisle whose shuttles change tier. The seed fixes the work and after how many tasks each upset
comes; the instant is the machine's. Linux only.
"""

import argparse
import sys
from functools import partial
from signal import SIGKILL, SIGTERM

from live.ordeal import Ordeal
from live.ordeal_command import parse, passes, workplace
from live.plcs import PROTOCOLS, Cable, write_map
from live.processes import free_port

POLL_S = 0.02
STALL_FOR_S = 2.5  # longer than a request's timeout


class Outages(Ordeal):
    EXPECTED_ALARMS = ("device_silent", "step_overdue")

    def __init__(self, protocol, folder, site, tasks, options, rng):
        super().__init__(folder, site, tasks, options.speed, rng)
        near, far = free_port(), free_port()
        self._options, self._cable = options, Cable(near, far)
        self._make_controller("--broker-port", self._address.port)
        self._make_plant("--plc", write_map(folder / "plc.toml", site, protocol, far, POLL_S))
        near_map = write_map(folder / "gateway.toml", site, protocol, near, POLL_S)
        self._gateway = self._wcs("gateway", near_map, "--broker", self._address)

    async def run(self):
        asked = self._options
        plan = [self._cut] * asked.cuts + [self._stall] * asked.stalls + [self._kill] * asked.kills
        self._serve.start()
        await self._until(self._is_ready, "the controller to start")
        async with self._cable, self.wms.connection:  # first, since a slow start raises alarms
            self._plant.start()
            self._gateway.start()
            await self._until(lambda: "serving a PLC" in self._plant.said(), "the PLC to start")
            events = await self._work_through([partial(self._outage, each) for each in plan])
            for mortal in (self._serve, self._gateway, self._plant):
                await mortal.end(SIGTERM)
        return events

    async def _outage(self, upset):
        before = self._cable.connections
        self.upsets[await upset()] += 1
        await self._until(lambda: self._cable.connections > before, "a new connection")

    async def _cut(self):
        await self._cable.cut(self._rng.uniform(0.1, 1.0))
        return "PLC connection cut"

    async def _stall(self):
        await self._cable.stall(STALL_FOR_S)
        return "PLC connection stalled until it timed out"

    async def _kill(self):
        await self._gateway.end(SIGKILL)
        self._gateway.start()
        return "kill -9 of the gateway"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--protocol", choices=PROTOCOLS, action="append", help="default: each")
    parser.add_argument("--cuts", type=int, default=3)
    parser.add_argument("--stalls", type=int, default=1)
    parser.add_argument("--kills", type=int, default=3)
    options = parse(parser, ("cuts", "stalls", "kills"), tasks=300, speed=500.0)
    with workplace(options) as folder:
        passed = [
            passes(partial(Outages, protocol), folder / protocol, options, f"over {protocol}")
            for protocol in options.protocol or PROTOCOLS
        ]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
