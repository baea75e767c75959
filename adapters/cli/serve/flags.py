"""`wcs serve`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

BROKER_PORT = 18830  # not MQTT's own, so that it never collides with a site's real broker

Broker = Annotated[str | None, o.flag(o.BROKER_URL, "The MQTT broker. [default: start one]")]
BrokerPort = Annotated[int | None, o.port(f"Of the built-in broker; {BROKER_PORT} if it is free.")]
Store = Annotated[
    str | None, o.flag("STORE", "A SQLite file, or postgresql://… [default: <site name>.db]")
]
Stock = Annotated[
    Path | None, o.flag("FILE", "The stock that fills a new store. An existing store ignores it.")
]
Host = Annotated[str, Option(metavar="ADDRESS", help="For HTTP. Off loopback, set WCS_TOKEN.")]
Port = Annotated[int, o.port("For HTTP: the control room, the API and the metrics.")]


@with_reading_flags
def serve(
    site: o.Site,
    broker: Broker = None,
    broker_port: BrokerPort = None,
    store: Store = None,
    stock: Stock = None,
    catalogue: o.Catalogue = None,
    host: Host = "127.0.0.1",
    port: Port = o.WEB_PORT,
    speed: o.EmulatorSpeed = 1.0,
    *,
    reading: "Reading",
) -> None:
    """Run the controller."""
    from adapters.cli.serve.run import run

    run(site, catalogue, broker, broker_port, store, stock, reading, host, port, speed)
