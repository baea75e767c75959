"""The loop that joins a link, a store and the controller.

    store = await open_store("north.db")
    metrics = Metrics()
    service = Service(site, store, link, stock=rows, stopwatch=metrics.stopwatch)
    metrics.watch(service)
    try:
        async with serve_web(service, metrics.render, port=8080) as web:
            await service.start()
            await service.run()  # until a signal handler calls service.stop()
    finally:
        await store.close()
"""

from collections.abc import Callable, Iterable, Sequence

from wcs.protocol.events import Event
from wcs.protocol.work import Malformed, Request
from wcs.service.link import Link
from wcs.service.store import Store
from wcs.site.site import Site
from wcs.site.stock import StockRow

Stopwatch = Callable[[str, Callable[[], None]], Callable[[], None]]


class Service:
    """After `start`, `.controller` may be read, and `.now_s` is the plant's clock."""

    def __init__(
        self,
        site: Site,
        store: Store,
        link: Link,
        *,
        stock: Iterable[StockRow] | None = None,
        speed: float = 1.0,
        seed: int = 0,
        stopwatch: Stopwatch | None = None,
    ) -> None:
        """`stock` fills a new store. Otherwise it is not read, and a log line says so."""

    async def start(self) -> None:
        """Read the store and commit a new epoch. Raises SiteMismatch and StoreError."""

    async def run(self) -> None:
        """Run the link and serve, until `stop`. Raises Superseded."""

    def stop(self) -> None:
        """Have `run` finish its batch, publish what it can, say `offline` and return."""

    async def wait_ready(self) -> None:
        """Until the store is read and the link is up."""

    def subscribe(self, listener: Callable[[Sequence[Event]], None]) -> Callable[[], None]:
        """Call `listener` with each commit's events. Returns the call that unsubscribes."""
        raise NotImplementedError

    async def submit(self, message: Request | Malformed) -> Event:
        """The `accepted` or `rejected` event, once committed. Raises Unavailable."""
        raise NotImplementedError
