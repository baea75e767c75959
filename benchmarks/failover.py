"""How soon a standby commands the devices, after the active controller is killed or frozen.

Real processes in real time: PostgreSQL, Mosquitto, the emulated plant at its full rate, and two
`wcs serve`. The time runs from the signal to the first step, not `sync`, of the new epoch that is
seen on the broker. It prints a JSON line for each kind of death, and fails if a woken controller
stays, a load leaves twice, or an alarm is raised.
"""

import argparse
import asyncio
import json
import random
import signal
import statistics
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import aiomqtt
from live.processes import ROOT, mosquitto
from live.warehouse import prepare

from wcs.protocol.work import encode_request

sys.path.insert(0, str(ROOT))
from tests.fixtures.postgres import own_postgres, programs
from tests.fixtures.processes import Commands
from tests.fixtures.waiting import until

DEATHS = {"kill": signal.SIGKILL, "freeze": signal.SIGSTOP}
ROUND_S = 30  # of work prepared for each death


class Watch:
    def __init__(self):
        self.first_step_s, self.steps, self.alarms = {}, Counter(), set()

    async def listen(self, client):
        async for message in client.messages:
            heard = json.loads(message.payload)
            if heard.get("op", "sync") != "sync":
                self.first_step_s.setdefault(heard["epoch"], time.monotonic())
                self.steps[heard["epoch"]] += 1
            elif heard.get("type") == "alarm.raised":
                self.alarms.add(heard["id"])


async def feed(client, topic, work):
    began_s = time.monotonic()
    for item in work:
        await asyncio.sleep(began_s + item.at_s - time.monotonic())
        await client.publish(topic, encode_request(item.request), qos=1)


async def depose(active, death, watch):
    """Returns the take-over's seconds, and the steps that the old controller sent on waking."""
    await asyncio.sleep(random.uniform(1, 2))
    epoch, died_s = max(watch.first_step_s), time.monotonic()
    active.popen.send_signal(DEATHS[death])
    await until(lambda: max(watch.first_step_s) > epoch)
    took_s, steps = watch.first_step_s[max(watch.first_step_s)] - died_s, watch.steps[epoch]
    if death == "freeze":
        active.popen.send_signal(signal.SIGCONT)
        if await asyncio.to_thread(active.wait) != 1:
            sys.exit(f"The woken controller did not give way:\n{active.stderr}")
    return took_s, watch.steps[epoch] - steps


async def measure(folder, store, aisles, rounds):
    site, loads, work = prepare(folder, aisles, "adaptive", ROUND_S * rounds * len(DEATHS), {})
    wcs, watch, root = Commands(folder), Watch(), f"wcs/v1/{site.name}"
    async with mosquitto(folder) as port, aiomqtt.Client("127.0.0.1", port) as client:
        shared = ("site.toml", "--stock", "stock.csv", "--broker", f"mqtt://127.0.0.1:{port}")
        serve = ("serve", *shared, "--store", store, "--port", 0)
        await client.subscribe([(f"{root}/devices/+/command", 0), (f"{root}/events", 0)])
        tasks = [asyncio.create_task(watch.listen(client))]
        started = [wcs("emulate", *shared, "--moves", "moves.jsonl"), wcs(*serve)]
        try:
            await started[0].says("emulating")
            await started[1].says("serving")
            tasks.append(asyncio.create_task(feed(client, f"{root}/tasks", work)))
            await until(lambda: watch.steps)
            for death in DEATHS:
                results = []
                for _ in range(rounds):
                    started.append(wcs(*serve))
                    await started[-1].says("standing by")
                    results.append(await depose(started[-2], death, watch))
                report(death, aisles, loads, *zip(*results, strict=True))
        finally:
            for task in tasks:
                task.cancel()
            for process in started:
                process.popen.kill()
                process.wait()
    return watch.alarms


def report(death, aisles, loads, times_s, stale_steps):
    case = {"death": death, "aisles": aisles, "loads": loads, "rounds": len(times_s)}
    times = {"median_s": round(statistics.median(times_s), 2), "max_s": round(max(times_s), 2)}
    print(json.dumps(case | times | {"steps_sent_on_waking": sum(stale_steps)}), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aisles", type=int, default=1, help="of about 10,000 loads each")
    parser.add_argument("--rounds", type=int, default=5, help="for each kind of death")
    options = parser.parse_args()
    if programs() is None:
        sys.exit("PostgreSQL is not installed.")
    with TemporaryDirectory() as name, own_postgres(fsync=True) as server:
        folder, store = Path(name), server.new_database()
        alarms = asyncio.run(measure(folder, store, options.aisles, options.rounds))
        moves = map(json.loads, (folder / "moves.jsonl").read_text().splitlines())
        left = Counter(m["load"] for m in moves if m["location"].partition(".")[2] == "out")
    if faults := [*alarms, *(f"{load} left twice" for load, n in left.items() if n > 1)]:
        sys.exit(f"Faults: {', '.join(faults)}")


if __name__ == "__main__":
    main()
