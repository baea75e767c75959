"""The delay that each protocol's gateway adds to a step, beside plain MQTT in the same run.

This process plays the controller and 20 devices, so one clock times both ways: a command until the
device has it, and the step's end until the controller has it. Their sum is a step's delay. The
broker and `wcs gateway` are processes of their own. The emulated PLC's scan counts as the
gateway's. Steps end at random times, so that they meet the polls at every phase.
"""

import argparse
import asyncio
import gc
import logging
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from live.mortal import Mortal
from live.plcs import PROTOCOLS, write_map
from live.processes import free_port
from live.warehouse import write_files
from racks import shuttle_site
from spread import spread

from adapters.cli.emulate.plcs import EmulatedPlcs
from adapters.cli.live import first_of, log_to_stderr
from adapters.mqtt.connection import Connection
from adapters.mqtt.embedded import embedded_broker
from adapters.mqtt.gateway_link import GatewayLink
from adapters.mqtt.session import Terms
from wcs.protocol.devices import Command, State, decode_state, encode_command
from wcs.protocol.topics import Topics, device_of
from wcs.site.layout import Layout

RACK = "16x192x16"  # with its two lifts, infeed and outfeed: 20 devices
STEP_S = (0.5, 1.5)  # several times the rate of real shuttles
ALLOWED_MS = 5.0  # beyond one polling interval
PATIENCE_S = 120.0


class Devices:
    """Each obeys every new command, and is done after a while."""

    def __init__(self, site, publish):
        self.heard_s, self.ended_s = {}, {}  # of each one's last step
        self._states = {name: State("0000b007", 0, device=name) for name in Layout(site).devices}
        self._publish, self._rng, self._heartbeat_s = publish, Random(1), site.timing.heartbeat

    def hear(self, command):
        name = command.device
        if command.op == "sync" or command.seq <= self._states[name].seq:
            self._tell(name)
            return
        self.heard_s[name] = time.monotonic()
        self._tell(name, seq=command.seq, status="busy")
        asyncio.get_running_loop().call_later(self._rng.uniform(*STEP_S), self._end, command)

    async def beat(self):
        while True:
            for name in self._states:
                self._tell(name)
                await asyncio.sleep(self._heartbeat_s / len(self._states))

    def _end(self, step):
        self.ended_s[step.device] = time.monotonic()
        self._tell(step.device, status="done", location=step.location, loads=(step.load,))

    def _tell(self, name, **changes):
        self._states[name] = replace(self._states[name], n=self._states[name].n + 1, **changes)
        self._publish(self._states[name])


async def command_them(address, site, devices, steps, times):
    """As the controller does, it answers each `done` at once. Adds (down, up) to `times`."""
    topics, inboxes = Topics(site.name), {name: asyncio.Queue() for name in Layout(site).devices}

    def hear(delivery):
        state = decode_state(device_of(delivery.topic), delivery.payload)
        inboxes[state.device].put_nowait((state, time.monotonic()))

    async def drive(name):
        state, _ = await inboxes[name].get()
        for seq in range(1, steps + 2):
            command, sent_s = (
                Command("pick", 1, state.boot, seq, "A1.3.17.L2", "T481"),
                time.monotonic(),
            )
            connection.send(topics.command(name), encode_command(command))
            while (state.seq, state.status) != (seq, "done"):
                state, back_s = await inboxes[name].get()
            if seq > 1:  # all start the first together
                times.append((devices.heard_s[name] - sent_s, back_s - devices.ended_s[name]))

    async with Connection(address, Terms({topics.state("+"): 0}), hear) as connection:
        await asyncio.wait_for(asyncio.gather(*map(drive, inboxes)), PATIENCE_S + 2 * steps)


async def plain(address, site, steps):
    devices, times = Devices(site, lambda state: link.publish(state)), []
    link = GatewayLink(address, site.name, Layout(site).devices, devices.hear, lambda _: None)
    async with link.connection:
        await first_of(devices.beat(), command_them(address, site, devices, steps, times))
    return times


async def bridged(address, site, steps, plc_map):
    plcs = EmulatedPlcs(plc_map, site)
    devices, times = Devices(site, plcs.publish), []
    command = (sys.executable, "-m", "adapters.cli", "gateway", plc_map, "--broker", address)
    with Mortal(plc_map.with_suffix(".log"), *command) as gateway:
        gateway.start()
        work = command_them(address, site, devices, steps, times)
        with suppress(TimeoutError):
            await first_of(plcs.run(devices.hear), devices.beat(), work)
            return times
        sys.exit(f"A step was never done. The gateway said:\n{gateway.said()[-2000:]}")


def show(name, times, verdict=""):
    down, up = (spread(each).median_ms for each in zip(*times, strict=True))
    both = spread(map(sum, times))
    figures = f"{len(times):6} {down:7.1f} {up:7.1f} {both.median_ms:7.1f} {both.p99_ms:7.1f}"
    print(f"{name:7}{figures} {verdict}", flush=True)


async def measure(folder, options):
    site, missed = shuttle_site(RACK, "adaptive"), False
    write_files(folder, site, [])
    limit_ms = 1000 * options.poll + ALLOWED_MS
    print(f"{len(Layout(site).devices)} devices; medians in ms; may add {limit_ms:g} ms")
    print(f"{'':7}{'steps':>6} {'down':>7} {'up':>7} {'both':>7} {'p99':>7} {'added':>7}")
    async with embedded_broker(folder / "broker") as address:
        show("mqtt", baseline := await plain(address, site, options.steps))
        for protocol in options.protocol or PROTOCOLS:
            path, packed = folder / f"{protocol}.toml", not options.scattered
            write_map(path, site, protocol, free_port(), options.poll, packed)
            times = await bridged(address, site, options.steps, path)
            added_ms = spread(map(sum, times)).median_ms - spread(map(sum, baseline)).median_ms
            show(protocol, times, f"{added_ms:7.1f} {'ok' if added_ms <= limit_ms else 'FAIL'}")
            missed |= added_ms > limit_ms
    return missed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--protocol", choices=PROTOCOLS, action="append", help="default: each")
    parser.add_argument("--poll", type=float, default=0.02, help="seconds")
    parser.add_argument("--steps", type=int, default=20, help="of each device")
    parser.add_argument("--scattered", action="store_true", help="a Modbus map without `signals`")
    options = parser.parse_args()
    log_to_stderr(logging.ERROR)
    gc.freeze()
    with TemporaryDirectory() as name:
        sys.exit(asyncio.run(measure(Path(name), options)))


if __name__ == "__main__":
    main()
