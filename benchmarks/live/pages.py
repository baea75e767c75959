"""Ten readers of the control room's feed, and one that never reads. It takes the web address."""

import asyncio
import json
import sys

from websockets.asyncio.client import connect

TIERS = 16


def aisle(name):
    return ["alarms", f"equipment/{name}", *(f"tier/{name}.{n}" for n in range(1, TIERS + 1))]


async def read(socket):
    async for _ in socket:
        pass
    sys.exit("The controller closed a page.")


async def main(url):
    pages = [["alarms", "overview", "series"], *(aisle(f"A{n}") for n in range(1, 11))]
    sockets = []
    for topics in pages:
        feed = f"{url.replace('http', 'ws', 1)}/room/feed"
        sockets.append(await connect(feed, proxy=None, ping_interval=None))
        await sockets[-1].send(json.dumps(topics))
    sockets[-1].transport.pause_reading()
    print("ready", flush=True)
    await asyncio.gather(*map(read, sockets[:-1]))


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
