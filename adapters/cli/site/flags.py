"""`wcs init` and `wcs check`: their flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

File = Annotated[Path, Argument(metavar="FILE", help="The site file to write, named as the site.")]
Examples = Annotated[
    bool,
    Option(
        "--examples",
        help="Also write config/ beside it: the shipped sites, plans and PLC maps, and the files"
        " for Mosquitto, systemd, Prometheus and Grafana.",
    ),
]


def init(file: File = Path("site.toml"), examples: Examples = False) -> None:
    """Write a commented site to start from."""
    from adapters.cli.site.init import init

    init(file, examples)


@with_reading_flags
def check(
    site: o.Site,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Validate a site, and say what is in it."""
    from adapters.cli.site.check import run

    run(site, catalogue, stock, reading, as_json)
