"""From a device's `done` to its next command, through Mosquitto, with the commit to disk.

The broker, `wcs serve`, the plant and the WMS are four processes, in real time. The plant times
every `done` that left its device with work at once. Then a bare aiomqtt echo is sent through the
same broker at the same instants. Memory and CPU time are read from /proc, so this needs Linux.
"""

import argparse
import asyncio
import gc
import json
import math
import time
from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, build_opener

from live.echo import round_trips_s
from live.processes import mosquitto, python
from live.warehouse import prepare
from spread import Spread, spread

from adapters.cli.live import first_of
from adapters.mqtt.address import Address
from adapters.mqtt.wms import Wms
from wcs.policies.strategies import strategy_of, warm_up

SCRAPE_S = 15.0
ECHO_S = 20.0
GRACE_S = 1.0  # for the answers to the last dones


@dataclass
class Result:
    loads: int
    latency: Spread
    echo: Spread
    commit: Spread
    dones: int
    counted: int
    alarms: int
    cpu_share: float
    peak_mb: float
    first_ready_s: float
    first_ready_cpu_s: float
    restart_ready_s: float
    restart_ready_cpu_s: float


async def measure(
    folder, aisles, *, seconds=45.0, warm_up_s=25.0, strategy="adaptive", wave=0, beside=nullcontext
):
    """`beside(url)` is an async context manager that is open while the controller is at work."""
    end_s = warm_up_s + seconds + GRACE_S
    site, loads, work = prepare(folder, aisles, strategy, end_s, {warm_up_s + seconds / 2: wave})
    warm_up(strategy_of(site))  # compiled once for each installation, and not at each start
    gc.freeze()
    site_file, stock = folder / "site.toml", folder / "stock.csv"
    events = Counter()

    def serve(notes):
        options = ("--broker", url, "--store", folder / "store.db", "--stock", stock, "--port", 0)
        return python(folder, "noting_serve", notes, "serve", site_file, *options, ready="HTTP:")

    async with mosquitto(folder) as port:
        url = f"mqtt://127.0.0.1:{port}"
        wms = Wms(Address.parse(url), site.name, heard=lambda event: events.update([event.type]))
        async with python(folder, "timed_plant", site_file, stock, url, folder / "times.json"):
            async with serve(folder / "at_once.json") as first:
                first_cpu_s = first.cpu_s()
                async with wms, beside(first.said):
                    driving = asyncio.create_task(first_of(wms.follow(work), _scrape(first.said)))
                    await asyncio.sleep(warm_up_s)
                    began_s, cpu_s = time.monotonic(), first.cpu_s()
                    await asyncio.sleep(seconds)
                    cpu_s = first.cpu_s() - cpu_s
                    await asyncio.sleep(GRACE_S)
                    if not driving.cancel():
                        driving.result()
                    await asyncio.wait([driving])
                peak_mb = first.peak_mb()
            async with serve(folder / "unused.json") as second:
                second_cpu_s, peak_mb = second.cpu_s(), max(peak_mb, second.peak_mb())
        notes = json.loads((folder / "at_once.json").read_text())
        commits_s = [took_s for at_s, took_s in notes["commits_s"] if 0 <= at_s - began_s < seconds]
        times_s, waits_s = _waits(folder, notes, began_s, began_s + seconds)
        async with python(folder, "echo", port):
            echo_s = await round_trips_s(port, [t for t in times_s if t < began_s + ECHO_S])
    return Result(
        loads=loads,
        latency=spread(waits_s),
        echo=spread(echo_s),
        commit=spread(commits_s),
        dones=len(times_s),
        counted=len(waits_s),
        alarms=events["alarm.raised"],
        cpu_share=cpu_s / seconds,
        peak_mb=peak_mb,
        first_ready_s=first.ready_s,
        first_ready_cpu_s=first_cpu_s,
        restart_ready_s=second.ready_s,
        restart_ready_cpu_s=second_cpu_s,
    )


async def _scrape(url):
    opener = build_opener(ProxyHandler({}))
    while True:
        await asyncio.to_thread(lambda: opener.open(f"{url}/metrics", timeout=30).read())
        await asyncio.sleep(SCRAPE_S)


def _waits(folder, notes, from_s, to_s):
    """When each `done` of that span was sent, and how long those with work at once waited."""
    done_s, command_s = json.loads((folder / "times.json").read_text())
    done_s = {step: at_s for step, at_s in done_s.items() if from_s <= at_s < to_s}
    at_once = [s for s in notes["at_once"] if s in done_s]
    return sorted(done_s.values()), [command_s.get(s, math.inf) - done_s[s] for s in at_once]


def show(result, seconds):
    ratios = [ours / bare for ours, bare in zip(result.latency, result.echo, strict=True)]
    rows = {"done to next command": result.latency, "bare echo": result.echo, "ratio": ratios}
    rows["a commit alone"] = result.commit
    print(f"{'ms':22}{'median':>9}{'p99':>9}{'max':>9}")
    for name, row in rows.items():
        print(f"{name:22}" + "".join(f"{x:9.2f}" for x in row))
    print(
        f"{result.dones / seconds:.1f} dones a second, and {result.alarms} alarms."
        f" {result.counted:,} of {result.dones:,} dones left their device with work at once.\n"
        f"Controller: {result.loads:,} loads, {result.peak_mb:,.0f} MB at peak,"
        f" {result.cpu_share:.0%} of a core.\n"
        f"Ready from a stock file in {result.first_ready_s:.1f} s"
        f" ({result.first_ready_cpu_s:.1f} s of CPU).\n"
        f"Ready after a restart in {result.restart_ready_s:.1f} s"
        f" ({result.restart_ready_cpu_s:.1f} s of CPU)."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aisles", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=45.0, help="of measuring")
    parser.add_argument("--warm-up", type=float, default=25.0, dest="warm_up_s", metavar="SECONDS")
    parser.add_argument("--strategy", default="adaptive")
    parser.add_argument("--wave", type=int, default=0, help="retrievals sent at once, half way")
    parser.add_argument("--folder", default="/var/tmp", help="for the store; must be on a disk")
    options = vars(parser.parse_args())
    with TemporaryDirectory(dir=options.pop("folder")) as folder:
        show(asyncio.run(measure(Path(folder).resolve(), **options)), options["seconds"])


if __name__ == "__main__":
    main()
