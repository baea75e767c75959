"""What the ordeals' commands share: their flags, their case, and judging a run."""

import asyncio
import json
import math
import sys
import time
from contextlib import contextmanager, nullcontext
from itertools import islice
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from racks import shuttle_site

from device_emulators.demand.steady import opening_stock, steady_work
from live.evidence import FILES, audit, recorded_stock
from live.ordeal import RESERVE, Broken
from live.verdict import faults
from live.warehouse import write_files
from wcs.protocol.work import encode_request

RACK = "12x96x4"
RATE_PER_HOUR = 250  # it only shapes the mix: the WMS sends as fast as tasks end
FILL = 0.8


def parse(parser, upsets, *, tasks, speed):
    """Adds the shared flags. `upsets` names the parser's own that count upsets."""
    parser.add_argument("--tasks", type=int, default=tasks)
    parser.add_argument("--speed", type=float, default=speed)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--audit", type=Path, metavar="PATH", help=f"a script to run on {', '.join(FILES)} --live"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new one, for files and logs")
    options = parser.parse_args()
    if options.tasks <= (least := RESERVE * sum(getattr(options, name) for name in upsets)):
        parser.error(f"that many upsets need more than {least} tasks")
    if options.audit and not options.audit.is_file():
        parser.error(f"there is no script {options.audit}")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} exists already")
    return options


@contextmanager
def workplace(options):
    with nullcontext(options.keep) if options.keep else TemporaryDirectory() as name:
        yield Path(name).resolve()


def passes(make_ordeal, folder, options, where):
    """Runs one, and prints what happened and what each check found."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        found = asyncio.run(_measure(make_ordeal, folder, options, where))
    except Broken as error:
        sys.exit(f"FAIL {error}")
    if options.audit:
        found["the audit passes the move log"] = audit(options.audit, folder)
    for check, wrong in found.items():
        print(f"FAIL {check}: {len(wrong)}, as {wrong[:5]}" if wrong else f"ok   {check}")
    return not any(found.values())


async def _measure(make_ordeal, folder, options, where):
    rng = Random(options.seed)
    site, stock, work, tasks = _write_case(folder, options.tasks, rng)
    began_s, requests = time.monotonic(), [item.request for item in work]
    with make_ordeal(folder, site, requests, options, rng) as ordeal:
        events = await ordeal.run()
    moves = [json.loads(line) for line in (folder / "moves.jsonl").read_text().splitlines()]
    wms, took_s = ordeal.wms, time.monotonic() - began_s
    print(f"{len(tasks):,} tasks and {len(moves):,} steps {where}, in {took_s:.0f} s")
    for upset, times in sorted(ordeal.upsets.items()):
        print(f"{times:4} × {upset}")
    raised = [event["reason"] for event in events if event["type"] == "alarm.raised"]
    for code in ordeal.EXPECTED_ALARMS:
        print(f"{raised.count(code):4} × alarm {code}")
    print(f"The WMS resent {wms.resent:,} times.", end=" ")
    print(f"It heard {len(wms.heard):,} messages for {len(events):,} events.")
    opening, recorded = {row.load: row.location for row in stock}, await recorded_stock(folder)
    return faults(tasks, opening, moves, wms.heard, events, recorded, ordeal.EXPECTED_ALARMS)


def _write_case(folder, count, rng):
    """A site, its stock and so many tasks, as the files that an audit reads."""
    site = shuttle_site(RACK, "adaptive")
    stock = opening_stock(site, FILL, rng)
    hours = math.ceil(count / RATE_PER_HOUR / 2)
    work = list(islice(steady_work(stock, RATE_PER_HOUR, hours, rng), count))
    tasks = [json.loads(encode_request(item.request)) | {"at": item.at_s} for item in work]
    write_files(folder, site, stock)
    (folder / "tasks.jsonl").write_text("".join(f"{json.dumps(task)}\n" for task in tasks))
    return site, stock, work, tasks
