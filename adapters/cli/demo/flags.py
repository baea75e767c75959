"""`wcs demo`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

Port = Annotated[int | None, o.port(f"Of the control room; {o.WEB_PORT} if it is free.")]
NoOpen = Annotated[bool, Option("--no-open", help="Do not open the control room in a browser.")]


class Staging(NamedTuple):
    """How the demo is played, whatever its work."""

    speed: float
    duration_s: float | None
    port: int | None
    moves: Path | None
    opens_browser: bool


@with_reading_flags
def demo(
    site: o.SiteFlag = "demo",
    orders: o.Orders = None,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    speed: o.Speed = 5.0,
    duration: o.Duration = None,
    port: Port = None,
    moves: o.Moves = None,
    seed: o.Seed = 0,
    no_open: NoOpen = False,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Run a whole warehouse live, with devices and orders."""
    from adapters.cli.demo.run import run

    staging = Staging(speed, duration, port, moves, opens_browser=not (no_open or as_json))
    run(site, catalogue, orders, stock, reading, seed, staging, as_json)
