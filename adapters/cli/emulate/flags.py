"""`wcs emulate`: its flags."""

from typing import TYPE_CHECKING

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading


@with_reading_flags
def emulate(
    site: o.Site,
    broker: o.Broker,
    stock: o.Stock = None,
    speed: o.Speed = 1.0,
    moves: o.Moves = None,
    state: o.PlantState = None,
    only: o.Only = None,
    but: o.Except = None,
    plc: o.PlcMap = None,
    *,
    reading: "Reading",
) -> None:
    """Run a site's devices, emulated, as a process of their own."""
    from adapters.cli.emulate.run import run

    run(site, broker, stock, reading, speed, moves, state, plc, only or [], but or [])
