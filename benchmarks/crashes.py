"""Kill the controller and the broker while tasks run, and check that nothing is lost or repeated.

`wcs serve` on SQLite and `wcs emulate` are real processes, on one aisle whose shuttles change tier.
The embedded broker is the controller's own child, so it also dies with every controller. The seed
fixes the work and after how many tasks each upset comes; the instant is the machine's. Linux only.
"""

import argparse
import asyncio
import json
import math
import sys
import time
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from live.evidence import FILES, audit, recorded_stock, replayed_events
from live.ordeal import RESERVE, Broken, Ordeal
from live.verdict import faults
from live.warehouse import write_files
from racks import shuttle_site

from device_emulators.demand.steady import opening_stock, steady_work
from wcs.protocol.work import encode_request

RACK = "12x96x4"
RATE_PER_HOUR = 250  # it only shapes the mix: the WMS sends as fast as tasks end
FILL = 0.8


def write_case(folder, count, rng):
    """A site, its stock and so many tasks, as the files that an audit reads."""
    site = shuttle_site(RACK, "adaptive")
    stock = opening_stock(site, FILL, rng)
    hours = math.ceil(count / RATE_PER_HOUR / 2)
    work = list(islice(steady_work(stock, RATE_PER_HOUR, hours, rng), count))
    tasks = [json.loads(encode_request(item.request)) | {"at": item.at_s} for item in work]
    write_files(folder, site, stock)
    (folder / "tasks.jsonl").write_text("".join(f"{json.dumps(task)}\n" for task in tasks))
    return site, stock, work, tasks


async def measure(folder, options):
    """Prints what happened, and returns the faults that each check found."""
    rng = Random(options.seed)
    site, stock, work, tasks = write_case(folder, options.tasks, rng)

    began_s, requests = time.monotonic(), [item.request for item in work]
    with Ordeal(folder, site.name, requests, options.broker, options.speed, rng) as ordeal:
        await ordeal.run(options.kills, options.restarts)
        replayed = list(replayed_events(ordeal.url))
        await ordeal.stop()
    moves = [json.loads(line) for line in (folder / "moves.jsonl").read_text().splitlines()]
    wms, took_s = ordeal.wms, time.monotonic() - began_s
    print(f"{len(tasks):,} tasks and {len(moves):,} steps on {options.broker}, in {took_s:.0f} s")
    for upset, times in sorted(ordeal.upsets.items()):
        print(f"{times:4} × {upset}")
    print(f"The WMS resent {wms.resent:,} times.", end=" ")
    print(f"It heard {len(wms.heard):,} messages for {len(replayed):,} events.")
    opening = {row.load: row.location for row in stock}
    return faults(tasks, opening, moves, wms.heard, replayed, await recorded_stock(folder))


def _options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--broker", choices=("mosquitto", "embedded"), required=True)
    parser.add_argument("--tasks", type=int, default=5000)
    parser.add_argument("--kills", type=int, default=50, help="of the controller")
    parser.add_argument("--restarts", type=int, default=5, help="of the broker")
    parser.add_argument("--speed", type=float, default=2000.0)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--audit", type=Path, metavar="PATH", help=f"a script to run on {', '.join(FILES)} --live"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new one, for files and logs")
    options = parser.parse_args()
    if options.tasks <= (least := RESERVE * (options.kills + options.restarts)):
        parser.error(f"that many kills and restarts need more than {least} tasks")
    if options.audit and not options.audit.is_file():
        parser.error(f"there is no script {options.audit}")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} exists already")
    return options


def main():
    options = _options()
    with nullcontext(options.keep) if options.keep else TemporaryDirectory() as name:
        (folder := Path(name).resolve()).mkdir(parents=True, exist_ok=True)
        try:
            found = asyncio.run(measure(folder, options))
        except Broken as error:
            sys.exit(f"FAIL {error}")
        if options.audit:
            found["the audit passes the move log"] = audit(options.audit, folder)
    for check, wrong in found.items():
        print(f"FAIL {check}: {len(wrong)}, as {wrong[:5]}" if wrong else f"ok   {check}")
    sys.exit(any(found.values()))


if __name__ == "__main__":
    main()
