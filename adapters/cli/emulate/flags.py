"""`wcs emulate`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

PlantState = Annotated[Path | None, o.flag("FILE", "Keep the plant here across restarts.")]
Only = Annotated[
    list[str] | None,
    o.flag("DEVICES", "Emulate just these: ids, equipment or patterns, such as A1,'A2.shuttle-*'."),
]
Except = Annotated[
    list[str] | None,
    o.flag("DEVICES", "Leave these to real hardware, and follow them.", "--except"),
]
PlcMap = Annotated[
    Path | None, o.flag("MAP", "Serve the devices of this gateway map as PLCs, not over MQTT.")
]


@with_reading_flags
def emulate(
    site: o.Site,
    broker: o.Broker,
    stock: o.Stock = None,
    speed: o.Speed = 1.0,
    moves: o.Moves = None,
    state: PlantState = None,
    only: Only = None,
    but: Except = None,
    plc: PlcMap = None,
    *,
    reading: "Reading",
) -> None:
    """Run a site's devices, emulated, as a process of their own."""
    from adapters.cli.emulate.run import emulate
    from adapters.cli.live import log_to_stderr, run_live

    log_to_stderr()
    run_live(emulate(site, broker, stock, reading, speed, moves, state, plc, only or [], but or []))
