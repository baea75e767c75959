"""`wcs send`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

WorkFile = Annotated[Path, Argument(metavar="FILE", help="A task file or an order file.")]


@with_reading_flags
def send(
    site: o.Site,
    file: WorkFile,
    broker: o.Broker,
    speed: o.Speed = 1.0,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Publish a file of tasks or orders, and follow it to the end."""
    from adapters.cli.send.run import run

    run(site, file, reading, broker, speed, as_json)
