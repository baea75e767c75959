"""Run tasks through each protocol's gateway, cutting the PLC's cable and killing the gateway.

`wcs serve` with its own broker, `wcs gateway` and `wcs emulate --plc` are real processes, on one
aisle whose shuttles change tier. The seed fixes the work and after how many tasks each upset
comes; the instant is the machine's. Linux only.
"""

import argparse
import asyncio
import json
import sys
import time
from collections import Counter
from contextlib import ExitStack, nullcontext
from pathlib import Path
from random import Random
from signal import SIGKILL, SIGTERM
from tempfile import TemporaryDirectory

from crashes import write_case
from live.evidence import FILES, audit, recorded_stock, replayed_events
from live.mortal import Mortal
from live.ordeal import RESERVE, STALL_S, Broken
from live.plcs import PROTOCOLS, Cable, write_map
from live.processes import free_port
from live.stubborn_wms import StubbornWms
from live.verdict import faults

from adapters.cli.live import first_of
from adapters.mqtt.address import Address

POLL_S = 0.02
STALL_FOR_S = 2.5  # longer than a request's timeout
OUTAGE_ALARMS = ("device_silent", "step_overdue")


class GatewayOrdeal(ExitStack):
    def __init__(self, folder, site, tasks, protocol, speed, rng):
        super().__init__()
        self.upsets = Counter()
        self._folder, self._total, self._rng = folder, len(tasks), rng
        address, near, far = Address("127.0.0.1", free_port()), free_port(), free_port()
        self.wms, self._cable = StubbornWms(address, site.name, tasks), Cable(near, far)
        near_map = write_map(folder / "gateway.toml", site, protocol, near, POLL_S)
        far_map = write_map(folder / "plc.toml", site, protocol, far, POLL_S)

        def wcs(name, *flags):
            command = (sys.executable, "-m", "adapters.cli", name, *flags)
            return self.enter_context(Mortal(folder / f"{name}.log", *command))

        plant = (folder / "site.toml", "--stock", folder / "stock.csv", "--speed", speed)
        own = ("--store", folder / "store.db", "--port", 0, "--broker-port", address.port)
        self._serve = wcs("serve", *plant, *own)
        moves = ("--moves", folder / "moves.jsonl")
        self._plant = wcs("emulate", *plant, "--broker", address, "--plc", far_map, *moves)
        self._gateway = wcs("gateway", near_map, "--broker", address)

    async def run(self, cuts, stalls, kills):
        """Returns the controller's events, once all work has ended."""
        self._serve.start()
        await self._until(lambda: "HTTP:" in self._serve.said(), "the controller to start")
        async with self._cable, self.wms.connection:  # first, since a slow start raises alarms
            self._plant.start()
            self._gateway.start()
            await self._until(lambda: "serving a PLC" in self._plant.said(), "the PLC to start")
            plan = [self._cut] * cuts + [self._stall] * stalls + [self._kill] * kills
            await first_of(self.wms.run(), self._upset(plan))
            events = list(replayed_events(self._serve.said().partition("HTTP:")[2].split()[0]))
            await self._until(
                lambda: len({e["seq"] for e in self.wms.heard}) >= len(events), "every event"
            )
            for mortal in (self._serve, self._gateway, self._plant):
                await mortal.end(SIGTERM)
        return events

    async def _upset(self, plan):
        rng, wms, total = self._rng, self.wms, self._total
        rng.shuffle(plan)
        moments = sorted(rng.randrange(total - RESERVE * len(plan)) for _ in plan)
        for n, (upset, moment) in enumerate(zip(plan, moments, strict=True), 1):
            wms.allowed = total - RESERVE * (len(plan) - n)
            await self._until_ended(moment)
            await self._until_moving()
            await asyncio.sleep(rng.uniform(0, POLL_S))
            before = self._cable.connections
            self.upsets[await upset()] += 1
            await self._until(lambda n=before: self._cable.connections > n, "a new connection")
        wms.allowed = total
        await self._until_ended(total)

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
            for mortal in (self._serve, self._plant, self._gateway):
                if mortal.ended_by_itself():
                    raise Broken(f"{mortal.log.stem} ended by itself:\n{mortal.said()[-2000:]}")
            if time.monotonic() > end_s:
                raise Broken(f"Waited {STALL_S:g} s for {what}.")
            await asyncio.sleep(0.01)


async def measure(folder, protocol, options):
    """Prints what happened, and returns the faults that each check found."""
    rng = Random(options.seed)
    site, stock, work, tasks = write_case(folder, options.tasks, rng)

    began_s, requests = time.monotonic(), [item.request for item in work]
    with GatewayOrdeal(folder, site, requests, protocol, options.speed, rng) as ordeal:
        events = await ordeal.run(options.cuts, options.stalls, options.kills)
    moves = [json.loads(line) for line in (folder / "moves.jsonl").read_text().splitlines()]
    took_s = time.monotonic() - began_s
    print(f"{len(tasks):,} tasks and {len(moves):,} steps over {protocol}, in {took_s:.0f} s")
    for upset, times in sorted(ordeal.upsets.items()):
        print(f"{times:4} × {upset}")
    opening = {row.load: row.location for row in stock}
    found = faults(tasks, opening, moves, ordeal.wms.heard, events, await recorded_stock(folder))
    del found["no alarms"]
    raised = [event for event in events if event["type"] == "alarm.raised"]
    odd = [event["detail"] for event in raised if event["reason"] not in OUTAGE_ALARMS]
    print(f"{len(raised) - len(odd):4} × alarm for a silent or overdue device")
    return found | {"no other alarm": odd}


def _options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--protocol", choices=PROTOCOLS, action="append", help="default: each")
    parser.add_argument("--tasks", type=int, default=300)
    parser.add_argument("--cuts", type=int, default=3)
    parser.add_argument("--stalls", type=int, default=1)
    parser.add_argument("--kills", type=int, default=3)
    parser.add_argument("--speed", type=float, default=500.0)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--audit", type=Path, metavar="PATH", help=f"a script to run on {', '.join(FILES)} --live"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new one, for files and logs")
    options = parser.parse_args()
    if options.tasks <= (least := RESERVE * (options.cuts + options.stalls + options.kills)):
        parser.error(f"that many upsets need more than {least} tasks")
    if options.audit and not options.audit.is_file():
        parser.error(f"there is no script {options.audit}")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} exists already")
    return options


def main():
    options, failed = _options(), False
    with nullcontext(options.keep) if options.keep else TemporaryDirectory() as name:
        for protocol in options.protocol or PROTOCOLS:
            (folder := Path(name).resolve() / protocol).mkdir(parents=True)
            try:
                found = asyncio.run(measure(folder, protocol, options))
            except Broken as error:
                sys.exit(f"FAIL {error}")
            if options.audit:
                found["the audit passes the move log"] = audit(options.audit, folder)
            for check, wrong in found.items():
                print(f"FAIL {check}: {len(wrong)}, as {wrong[:5]}" if wrong else f"ok   {check}")
            failed |= any(found.values())
    sys.exit(failed)


if __name__ == "__main__":
    main()
