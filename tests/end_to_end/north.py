"""The small site as real processes, and what tests of it ask again and again."""

import httpx

from tests.fixtures.aisle import TASKS


async def start(wcs, broker, speed):
    """Returns the controller, once it and the plant are ready."""
    plant, controller = emulate(wcs, broker, speed), serve(wcs, broker, speed)
    await plant.says("emulating")
    await controller.says("serving")
    return controller


def emulate(wcs, broker, speed):
    return wcs("emulate", *_flags(broker, speed), "--moves", "moves.jsonl")


def serve(wcs, broker, speed, *more):
    return wcs("serve", *_flags(broker, speed), "--port", 0, *more)


def _flags(broker, speed):
    return "north.toml", "--stock", "stock.csv", "--speed", speed, "--broker", broker.address


async def web_of(controller):
    url = await controller.says(r"HTTP: +(\S+)")
    return httpx.AsyncClient(base_url=url, trust_env=False, timeout=30)


async def replay(web):
    events = []
    while True:
        answer = await web.get("/api/v1/events", params={"after": len(events), "limit": 1000})
        if not (page := answer.json()["events"]):
            return events
        events += page


def story(events):
    """Each event once, however often it was heard."""
    return sorted({e["seq"]: (e["type"], e.get("id")) for e in events}.values())


def untroubled(tasks=TASKS):
    """The story of tasks to which nothing happened but that they were done."""
    return sorted(
        (f"task.{end}", task["id"]) for task in tasks for end in ("accepted", "completed")
    )
