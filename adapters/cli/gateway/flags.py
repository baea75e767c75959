"""`wcs gateway`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

MapFile = Annotated[Path, Argument(metavar="MAP", help="A TOML file of PLCs and their devices.")]
Broker = Annotated[str | None, o.flag(o.BROKER_URL, "The MQTT broker.")]
Layout = Annotated[bool, Option("--layout", help="Print every tag's address; connect to nothing.")]


@with_reading_flags
def gateway(
    plc_map: MapFile,
    broker: Broker = None,
    layout: Layout = False,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Bridge the device topics to PLCs on Modbus TCP, S7 or OPC UA."""
    if as_json and not layout:
        raise BadParameter("--json goes with --layout.")
    if not layout and broker is None:
        raise BadParameter("give --broker mqtt://HOST:PORT, or --layout to see the addresses.")
    from adapters.cli.gateway.run import print_layout, run

    if layout or broker is None:
        print_layout(plc_map, as_json, reading)
    else:
        run(plc_map, broker, reading)
