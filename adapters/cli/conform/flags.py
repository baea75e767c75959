"""`wcs conform`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

Device = Annotated[str, o.flag("ID", "The device to test, such as A1.shuttle-1.")]
Stock = Annotated[
    Path | None,
    o.flag("FILE", "What is in the racks now. With it, a load is picked and put back."),
]
Yes = Annotated[bool, Option("--yes", help="Move the device without asking first.")]
Junit = Annotated[Path | None, o.flag("FILE", "Write the results as JUnit XML.")]


@with_reading_flags
def conform(
    site: o.Site,
    broker: o.Broker,
    device: Device,
    stock: Stock = None,
    speed: o.EmulatorSpeed = 1.0,
    yes: Yes = False,
    junit: Junit = None,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Test one device, real or emulated, against the contract."""
    from adapters.cli.conform.run import run

    run(site, broker, device, stock, reading, speed, yes, junit, as_json)
