"""`wcs record` and `wcs replay`: their flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags
from adapters.cli.simulate.garbage import collect_seldom

if TYPE_CHECKING:
    from adapters.files.reading import Reading

NewRecording = Annotated[
    Path, Argument(metavar="FILE", help="A new file. A name that ends in .gz compresses it.")
]
Recording = Annotated[Path, Argument(metavar="FILE", help="A file that wcs record wrote.")]
OtherSite = Annotated[
    str | None, Option("--site", metavar="SITE", help="Another layout. [default: the recorded one]")
]


@with_reading_flags
def record(
    site: o.Site,
    file: NewRecording,
    broker: o.Broker,
    catalogue: o.Catalogue = None,
    url: o.Url = o.WEB_URL,
    duration: o.Duration = None,
    speed: o.EmulatorSpeed = 1.0,
    *,
    reading: "Reading",
) -> None:
    """Save a site's traffic and its opening stock."""
    from adapters.cli.recording.record import run

    run(site, catalogue, reading, file, broker, url, duration, speed)


@with_reading_flags
def replay(
    file: Recording,
    site: OtherSite = None,
    catalogue: o.Catalogue = None,
    stock: o.Stock = None,
    strategy: o.Strategies = None,
    seed: o.Seed = 0,
    moves: o.Moves = None,
    report: o.ReportFile = None,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Simulate a recorded shift under another strategy or layout."""
    collect_seldom()
    from adapters.cli.recording.replay import run

    run(file, site, catalogue, stock, reading, strategy or [], seed, moves, as_json, report)
