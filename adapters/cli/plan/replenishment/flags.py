"""`wcs plan replenishment`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

OrderFiles = Annotated[
    list[Path],
    o.flag("FILE", "Orders, as CSV, Excel or JSON Lines. Repeat it to run several files in a row."),
]
WaveSize = Annotated[
    int | None,
    Option(metavar="N", min=1, help="Orders in a wave. [default: the site's, or 25]"),
]
CompareSizes = Annotated[
    str, Option(metavar="N,N,...", help="Other wave sizes to compare; '' for none.")
]


@with_reading_flags
def replenishment(
    site: o.Site,
    orders: OrderFiles,
    catalogue: o.Catalogue = None,
    wave_size: WaveSize = None,
    compare_sizes: CompareSizes = "10,25,50,100",
    as_json: o.Json = False,
    report: o.ReportFile = None,
    *,
    reading: "Reading",
) -> None:
    """Hours, moves and tote slots that replenishment takes, by policy and wave size."""
    from adapters.cli.plan.replenishment.run import run

    run(site, orders, reading, catalogue, wave_size, compare_sizes, as_json, report)
