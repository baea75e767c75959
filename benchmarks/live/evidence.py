"""What a finished run has left behind: its events, its store and its move log."""

import json
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

from adapters.store.opening import open_store
from wcs.inventory.load import Load

FILES = ("site.toml", "stock.csv", "tasks.jsonl", "moves.jsonl")


def replayed_events(url):
    opener, seq = build_opener(ProxyHandler({})), 0
    while True:
        with opener.open(f"{url}/api/v1/events?after={seq}&limit=1000", timeout=30) as answer:
            if not (events := json.load(answer)["events"]):
                return
        yield from events
        seq = events[-1]["seq"]


async def recorded_stock(folder):
    store = await open_store(folder / "store.db")
    try:
        return {r.id: r.location for r in await store.records() if isinstance(r, Load)}
    finally:
        await store.close()


def audit(script, folder):
    command = [sys.executable, script, *(folder / name for name in FILES), "--live"]
    result = subprocess.run(command, capture_output=True, text=True)
    return [(result.stdout + result.stderr).strip()] if result.returncode else []
