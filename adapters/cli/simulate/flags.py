"""`wcs simulate`: its flags."""

from typing import TYPE_CHECKING

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags
from adapters.cli.simulate.garbage import collect_seldom

if TYPE_CHECKING:
    from adapters.files.reading import Reading


@with_reading_flags
def simulate(
    site: o.Site,
    stock: o.Stock = None,
    tasks: o.Tasks = None,
    orders: o.Orders = None,
    catalogue: o.Catalogue = None,
    strategy: o.Strategies = None,
    seed: o.Seed = 0,
    start: o.Start = None,
    moves: o.Moves = None,
    report: o.ReportFile = None,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Run the controller and the devices on a virtual clock."""
    collect_seldom()
    from adapters.cli.simulate.run import run

    names = strategy or []
    run(site, catalogue, stock, tasks, orders, reading, names, seed, start, moves, as_json, report)
