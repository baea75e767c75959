"""The demo's broker, controller, plant and demand, live in one process and its broker child."""

import asyncio
import math
import secrets
import sys
from collections.abc import Iterable, Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from adapters.cli.demo.browser import open_in_browser
from adapters.cli.demo.controls import MEND_AFTER_S, DemoControls
from adapters.cli.demo.flags import Staging
from adapters.cli.live import first_of, run_live
from adapters.cli.options import WEB_PORT
from adapters.cli.send.follow import Follower, is_of_the_plant
from adapters.cli.serve.controller import running_controller
from adapters.cli.serve.ports import preferred
from adapters.files.moves import MoveLog
from adapters.mqtt.embedded import embedded_broker
from adapters.mqtt.plant_link import PlantLink
from adapters.web.demo import demo_routes
from device_emulators.moves import Move
from device_emulators.plant import Plant
from wcs.control.errors import Refusal
from wcs.protocol.events import Event
from wcs.protocol.verbs import ReleaseWave
from wcs.protocol.work import NewOrder, Scheduled
from wcs.service.answers import Unavailable
from wcs.service.service import Service
from wcs.site.site import Site
from wcs.site.stock import StockRow

LAST_WAVE_LOOK_S = 0.5


def play(
    site: Site, stock: Sequence[StockRow], requests: Iterable[Scheduled], staging: Staging
) -> dict[str, Any]:
    """`requests` are a sequence if they come from a file, and otherwise have no end."""
    with (
        TemporaryDirectory(prefix="wcs-demo-") as folder,
        MoveLog(staging.moves, flush=True) if staging.moves else nullcontext() as log,
    ):
        follower = Follower(site, staging.speed)
        run_live(_live(site, stock, requests, staging, follower, log, Path(folder)))
    return follower.report()


def _controls(follower: Follower, requests: Iterable[Scheduled]) -> DemoControls:
    if not isinstance(requests, Sequence):
        return DemoControls(follower, (), None)
    asked = (item.request for item in requests)
    ordered = {line.sku for order in asked if isinstance(order, NewOrder) for line in order.lines}
    # A fault that nobody cures would keep an order file from ever ending.
    return DemoControls(follower, ordered, MEND_AFTER_S)


async def _live(
    site: Site,
    stock: Sequence[StockRow],
    requests: Iterable[Scheduled],
    staging: Staging,
    follower: Follower,
    log: MoveLog | None,
    folder: Path,
) -> None:
    controls, speed = _controls(follower, requests), staging.speed

    def moved(move: Move) -> None:
        follower.tally.move(move)
        if log is not None:
            log(move)

    async with running_controller(
        site,
        folder / "store.db",
        embedded_broker(folder / "broker"),
        stock=stock,
        speed=speed,
        host="127.0.0.1",
        port=preferred(WEB_PORT) if staging.port is None else staging.port,
        features={"demo": demo_routes(controls)},
    ) as running:
        link = PlantLink(running.broker, site.name)
        seed = secrets.randbits(31)
        plant = Plant(site, stock, publish=link.publish, log=moved, seed=seed, speed=speed)

        def count_the_rest(events: Sequence[Event]) -> None:
            """The follower hears only of its own tasks and orders."""
            for event in events:
                if is_of_the_plant(event):
                    follower.tally.event(event)

        running.service.subscribe(count_the_rest)

        async def demand() -> None:
            await link.connected.wait()
            print(
                f"{site.name} runs at {speed:g} × real time. Ctrl-C ends it, with a report.\n"
                f"Control room: {running.url}\nBroker:       {running.broker}",
                file=sys.stderr,
                flush=True,
            )
            if staging.opens_browser:
                open_in_browser(running.url)
            time_up = asyncio.sleep(staging.duration_s or math.inf)
            tending = controls.tend(running.service, link, plant)
            following = follower.follow(running.broker, requests)
            await first_of(following, tending, time_up, _last_wave(running.service, follower))

        await first_of(demand(), link.run(plant, speed), running.ended())


async def _last_wave(service: Service, follower: Follower) -> None:
    """Where no interval would, it releases what is left of an order file. Until cancelled."""
    while True:
        await asyncio.sleep(LAST_WAVE_LOOK_S)
        if follower.waves_need_a_hand and follower.has_sent_all:
            with suppress(Refusal, Unavailable):
                await service.operate(ReleaseWave(by="demo"))
