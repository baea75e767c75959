"""Wire a live controller: store, broker, link, service, metrics and HTTP."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

from fastapi import APIRouter

from adapters.cli.endings import Mistake
from adapters.cli.live import first_of
from adapters.cli.serve.standby import StandbyPresence, stand_by
from adapters.cli.serve.uploads import read_upload
from adapters.metrics import Metrics
from adapters.mqtt.address import Address
from adapters.mqtt.controller_link import ControllerLink
from adapters.store.opening import open_store
from adapters.web.order_files import order_file_routes
from adapters.web.server import CannotListen, serve_web
from wcs.control.errors import SiteMismatch
from wcs.service.service import Service
from wcs.site.site import Site
from wcs.site.stock import StockRow

STOP_S = 10.0


@dataclass(frozen=True, slots=True)
class Running:
    service: Service
    broker: Address
    url: str
    task: asyncio.Task[None]

    async def ended(self) -> None:
        """Cancelling this wait leaves the service running, to be stopped in good order."""
        await asyncio.wait([self.task])


@asynccontextmanager
async def running_controller(
    site: Site,
    store_location: str | Path,
    broker: Address | AbstractAsyncContextManager[Address],
    *,
    stock: Iterable[StockRow] | None,
    speed: float,
    host: str,
    port: int,
    features: Mapping[str, APIRouter] | None = None,
) -> AsyncIterator[Running]:
    """Ready on entry. On leaving, it says `offline` while its broker is still there.

    `broker` is the address of a shared broker, or starts one of the controller's own.
    `features` are further routes, as for `serve_web`.
    """
    try:
        async with AsyncExitStack() as stack:
            store = await open_store(store_location, site.name)
            stack.push_async_callback(store.close)
            if isinstance(broker, Address):
                address = broker
            else:
                # Holding the store also gives the right to the built-in broker's folder and port.
                await stand_by(site, store)
                address = await stack.enter_async_context(broker)
            metrics, link = Metrics(), ControllerLink(address, site.name)
            service = Service(
                site,
                store,
                link,
                stock=stock,
                speed=speed,
                seed=secrets.randbits(31),
                stopwatch=metrics.stopwatch,
            )
            service.presence = presence = StandbyPresence(link)
            metrics.watch(service)
            uploads = await stack.enter_async_context(order_file_routes(service, read_upload))
            web = await stack.enter_async_context(
                serve_web(
                    service,
                    metrics.render,
                    host=host,
                    port=port,
                    decisions=metrics.decisions,
                    features={"order-files": uploads, **(features or {})},
                )
            )
            await stand_by(site, store, presence.note, web.url)
            await service.start()
            running = Running(service, address, web.url, asyncio.create_task(service.run()))
            stack.push_async_callback(_stop, running)
            await first_of(service.wait_ready(), running.ended())
            if running.task.done():
                running.task.result()
            yield running
    except (SiteMismatch, CannotListen) as error:
        raise Mistake(str(error)) from None


async def _stop(running: Running) -> None:
    running.service.stop()
    async with asyncio.timeout(STOP_S):
        await running.task
