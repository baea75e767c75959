"""`wcs demo`: its flags."""

from typing import TYPE_CHECKING

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading


@with_reading_flags
def demo(
    site: o.SiteFlag = "demo",
    orders: o.Orders = None,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    speed: o.Speed = 5.0,
    duration: o.Duration = None,
    port: o.DemoPort = None,
    moves: o.Moves = None,
    seed: o.Seed = 0,
    no_open: o.NoOpen = False,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Run a whole warehouse live, with devices and orders."""
    from adapters.cli.demo.run import run

    run(
        site,
        catalogue,
        orders,
        stock,
        reading,
        speed,
        duration,
        port,
        moves,
        seed,
        no_open,
        as_json,
    )
