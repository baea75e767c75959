"""`wcs serve`: its flags."""

from typing import TYPE_CHECKING

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading


@with_reading_flags
def serve(
    site: o.Site,
    broker: o.OptionalBroker = None,
    broker_port: o.BrokerPort = None,
    store: o.Store = None,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    host: o.Host = "127.0.0.1",
    port: o.Port = o.WEB_PORT,
    speed: o.Speed = 1.0,
    *,
    reading: "Reading",
) -> None:
    """Run the controller."""
    from adapters.cli.serve.run import run

    run(site, catalogue, broker, broker_port, store, stock, reading, host, port, speed)
