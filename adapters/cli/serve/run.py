"""`wcs serve`: the controller, on a given broker or on one of its own."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

import structlog

from adapters.cli.endings import Mistake
from adapters.cli.live import log_to_stderr, run_live
from adapters.cli.serve.controller import running_controller
from adapters.cli.serve.flags import BROKER_PORT
from adapters.cli.serve.ports import preferred
from adapters.files.reading import Reading
from adapters.files.sites import load_site
from adapters.files.stock import read_stock
from adapters.mqtt.address import Address
from adapters.mqtt.embedded import embedded_broker
from wcs.site.site import Site
from wcs.site.stock import StockRow

log = structlog.get_logger()


def run(
    site_name: str,
    catalogue: Path | None,
    url: str | None,
    broker_port: int | None,
    store: str | None,
    stock: Path | None,
    reading: Reading,
    host: str,
    port: int,
    speed: float,
) -> None:
    if url is not None and broker_port is not None:
        raise Mistake("--broker-port is for the built-in broker. Give it or --broker, not both.")
    log_to_stderr()
    site = load_site(site_name, catalogue, reading)
    location = store or f"{site.name}.db"
    rows = _when_needed(stock, site, reading) if stock else None

    async def serve() -> None:
        broker = _own(location, broker_port) if url is None else Address.parse(url)
        async with running_controller(
            site, location, broker, stock=rows, speed=speed, host=host, port=port
        ) as running:
            print(f"Broker: {running.broker}\nHTTP:   {running.url}", flush=True)
            log.info("serving", site=site.name, broker=str(running.broker), http=running.url)
            await running.ended()

    run_live(serve())


def _when_needed(stock: Path, site: Site, reading: Reading) -> Iterator[StockRow]:
    """Only a new store reads it, so a restart does not depend on an old file."""
    yield from read_stock(stock, site, reading)


@asynccontextmanager
async def _own(store: str, port: int | None) -> AsyncIterator[Address]:
    if port is None and not (port := preferred(BROKER_PORT)):
        log.warning("the built-in broker's usual port is taken", port=BROKER_PORT)
    is_file = store != ":memory:" and "://" not in store
    with nullcontext(f"{store}-broker") if is_file else TemporaryDirectory() as folder:
        async with embedded_broker(Path(folder), port or 0) as address:
            yield address
