"""The flags of `wcs conform`."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from adapters.cli import options as o

Device = Annotated[
    str, Option(metavar="ID", help="The device to test, such as A1.shuttle-1.", show_default=False)
]
Stock = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="What is in the racks now. With it, a load is picked and put back.",
        show_default=False,
    ),
]
Yes = Annotated[bool, Option("--yes", help="Move the device without asking first.")]
Junit = Annotated[
    Path | None, Option(metavar="FILE", help="Write the results as JUnit XML.", show_default=False)
]


def conform(
    site: o.Site,
    broker: o.Broker,
    device: Device,
    stock: Stock = None,
    date_order: o.DateOrder = None,
    speed: o.Speed = 1.0,
    yes: Yes = False,
    junit: Junit = None,
    as_json: o.Json = False,
) -> None:
    """Test one device, real or emulated, against the contract."""
    from adapters.cli.conform import run

    run(site, broker, device, stock, date_order, speed, yes, junit, as_json)


def register(app: Typer) -> None:
    app.command()(conform)
