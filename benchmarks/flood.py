"""From a device's `done` to its next command, first in peace and then under each kind of flood.

The set-up is that of latency.py: Mosquitto on a free loopback port, `wcs serve` and the plant in
real time. A second WMS sends each flood as fast as the broker takes it. A flood lasts until its
last message is answered, or for `--patience`.
"""

import argparse
import asyncio
import json
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from latency import GRACE_S, _waits
from live.processes import mosquitto, python
from live.warehouse import prepare, write_files
from spread import spread

from adapters.files.stock import read_stock
from adapters.mqtt.address import Address
from adapters.mqtt.connection import Connection
from adapters.mqtt.session import Terms
from adapters.mqtt.wms import Wms
from wcs.policies.strategies import strategy_of, warm_up
from wcs.protocol.topics import Topics
from wcs.protocol.work import MAX_LINES, MAX_MESSAGE_BYTES
from wcs.site.site import Site

WARM_UP_S = 8.0
LINE = {"id": "L1", "skus": [{"sku": "gum", "mode": "low_volume"}]}  # so that orders are accepted


def floods(topics, loads, small, large):
    """By name: the topic, and the messages."""
    width = MAX_MESSAGE_BYTES // MAX_LINES - 30
    lines = [{"sku": f"{n:0{width}}", "quantity": 1} for n in range(MAX_LINES)]
    tasks = [{"type": "retrieve", "load": load, "priority": -1} for load in loads[:small]]
    kinds = {
        "tasks": (topics.tasks, tasks),
        "malformed": (topics.tasks, [{"type": "retrieve", "priority": "high"}] * small),
        "unknown loads": (topics.tasks, [{"type": "retrieve", "load": "none"}] * small),
        "large malformed": (topics.orders, [{"lines": [{}] * (MAX_MESSAGE_BYTES // 5)}] * large),
        "largest orders": (topics.orders, [{"lines": lines}] * large),
    }
    return {name: (topic, encoded(name, messages)) for name, (topic, messages) in kinds.items()}


def encoded(name, messages):
    return [json.dumps({"id": f"flood {name} {n}"} | m).encode() for n, m in enumerate(messages)]


async def send(address, topics, kinds, quiet_s, patience_s):
    """Each phase's name, messages, answers, start and end."""
    answers, messages, answered = 0, [], asyncio.Event()

    def hear(delivery):
        nonlocal answers
        head = delivery.payload[:300]
        answers += b'"flood ' in head and (b'.accepted"' in head or b'.rejected"' in head)
        if answers >= len(messages):
            answered.set()

    async with Connection(address, Terms({topics.events: 0}), hear) as connection:
        began_s = time.monotonic()
        await asyncio.sleep(quiet_s)
        phases = [("none", 0, 0, began_s, time.monotonic())]
        for name, (topic, messages) in kinds.items():
            began_s, answers = time.monotonic(), 0
            answered.clear()
            for message in messages:
                connection.post(topic, message)
            with suppress(TimeoutError):
                await asyncio.wait_for(answered.wait(), patience_s)
            phases.append((name, len(messages), answers, began_s, time.monotonic()))
            if answers < len(messages):
                break  # the rest would be laid at the next flood's door
    return phases


async def measure(folder, aisles, small, large, quiet_s, patience_s):
    site, _, work = prepare(folder, aisles, "adaptive", WARM_UP_S + quiet_s + 5 * patience_s, {})
    site = Site.model_validate(site.model_dump(exclude_unset=True) | {"dispenser_lines": [LINE]})
    warm_up(strategy_of(site))
    site_file, stock, topics = folder / "site.toml", folder / "stock.csv", Topics(site.name)
    rows, wanted = read_stock(stock, site), {item.request.load for item in work}
    write_files(folder, site, rows)
    kinds = floods(topics, [row.load for row in rows if row.load not in wanted], small, large)
    async with mosquitto(folder) as port:
        address = Address.parse(url := f"mqtt://127.0.0.1:{port}")
        options = ("--broker", url, "--store", folder / "store.db", "--stock", stock, "--port", 0)
        serve = ("noting_serve", folder / "at_once.json", "serve", site_file, *options)
        async with (
            python(folder, "timed_plant", site_file, stock, url, folder / "times.json"),
            python(folder, *serve, ready="HTTP:") as controller,
            Wms(address, site.name) as wms,
        ):
            driving = asyncio.create_task(wms.follow(work))
            await asyncio.sleep(WARM_UP_S)
            phases = await send(address, topics, kinds, quiet_s, patience_s)
            await asyncio.sleep(GRACE_S)
            driving.cancel()
            await asyncio.wait([driving])
            peak_mb = controller.peak_mb()
    notes = json.loads((folder / "at_once.json").read_text())
    print(f"{'flood':16}{'sent':>7}{'answered':>9}{'in s':>6}{'dones':>6}", end="")
    print(f"{'median ms':>10}{'p99':>10}{'max':>10}")
    for name, sent, answered, began_s, ended_s in phases:
        waits_s = _waits(folder, notes, began_s, ended_s)[1]
        figures = "".join(f"{ms:10.1f}" for ms in spread(waits_s)) if waits_s else ""
        print(f"{name:16}{sent:7,}{answered:9,}{ended_s - began_s:6.1f}{len(waits_s):6}{figures}")
    print(f"The controller took {peak_mb:,.0f} MB at its peak.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aisles", type=int, default=10)
    parser.add_argument("--small", type=int, default=20_000, help="messages in a flood of tasks")
    parser.add_argument("--large", type=int, default=30, help="messages in a flood of orders")
    parser.add_argument("--quiet", type=float, default=8.0, dest="quiet_s", metavar="SECONDS")
    parser.add_argument(
        "--patience", type=float, default=90.0, dest="patience_s", metavar="SECONDS"
    )
    parser.add_argument("--folder", default="/var/tmp", help="for the store; must be on a disk")
    options = vars(parser.parse_args())
    with TemporaryDirectory(dir=options.pop("folder")) as folder:
        asyncio.run(measure(Path(folder).resolve(), **options))


if __name__ == "__main__":
    main()
