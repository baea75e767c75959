"""`wcs plan slotting`: its flags."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading


class Method(StrEnum):
    best = "best"
    fluid = "fluid"
    rounded = "rounded"


AreaFile = Annotated[
    Path,
    Argument(metavar="FILE", show_default=False, help="Volumes and restocking costs, as TOML."),
]
Flows = Annotated[
    Path | None,
    o.flag("FILE", "Cubic metres of each SKU in a period, as CSV or Excel: sku,flow."),
]
MethodFlag = Annotated[
    Method,
    Option(help="The best whole numbers, or the fluid solution of Liu et al., or its rounding."),
]


@with_reading_flags
def slotting(
    file: AreaFile,
    flows: Flows = None,
    orders: o.Orders = None,
    method: MethodFlag = Method.best,
    as_json: o.Json = False,
    report: o.ReportFile = None,
    site_out: o.SiteOut = None,
    *,
    reading: "Reading",
) -> None:
    """Each SKU's kind of dispenser and number of channels, for the least restocking."""
    from adapters.cli.plan.slotting.run import run

    run(file, flows, orders, reading, method.value, as_json, report, site_out)
