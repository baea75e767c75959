"""`wcs sweep`: its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

MAX_RUNS = 20_000
MAX_JOBS = 512


Settings = Annotated[
    list[str] | None,
    o.flag(
        "KEY=A,B", "Values of a site setting, such as A1.shuttle.speed=3,4. Repeat it.", "--set"
    ),
]
Rates = Annotated[
    list[str] | None,
    o.flag("N,N", "Generate so many stores an hour, with as many retrievals."),
]
Fills = Annotated[
    list[str] | None, o.flag("F,F", "The share of slots that are taken. [default: 0.8]")
]
Gaps = Annotated[
    list[str] | None,
    o.flag("F,F", "Lognormal gaps, with this deviation over mean. [default: Poisson]"),
]
Skews = Annotated[
    list[str] | None,
    o.flag("F,F", "The share of retrievals for the top 20% of SKUs. [default: no SKUs]"),
]
Paces = Annotated[list[str] | None, o.flag("F,F", "Let a file's work come so many times as fast.")]
Hours = Annotated[float | None, o.flag("H", "Of generated demand, with the warm-up. [default: 8]")]
WarmUp = Annotated[
    float | None,
    o.flag("H", "Hours not measured. [default: a quarter of --hours; 0 for a file]"),
]
Seeds = Annotated[
    int, Option(metavar="N", min=1, max=MAX_RUNS, help="Runs of each case, from --seed upwards.")
]
Jobs = Annotated[
    int | None,
    Option(metavar="N", min=1, max=MAX_JOBS, help="Local processes. [default: one for each core]"),
]
Scheduler = Annotated[str | None, o.flag("tcp://HOST:PORT", "Run on this Dask cluster.")]
Csv = Annotated[
    Path | None, o.flag("FILE", "Write the results here. [default: <site name>-sweep.csv]")
]


@with_reading_flags
def sweep(
    site: o.Site,
    settings: Settings = None,
    strategy: o.Strategies = None,
    rate: Rates = None,
    fill: Fills = None,
    gap_cv: Gaps = None,
    skew: Skews = None,
    hours: Hours = None,
    tasks: o.Tasks = None,
    orders: o.Orders = None,
    stock: o.Stock = None,
    catalogue: o.Catalogue = None,
    pace: Paces = None,
    start: o.Start = None,
    warm_up: WarmUp = None,
    seeds: Seeds = 5,
    seed: o.Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    csv: Csv = None,
    report: o.ReportFile = None,
    as_json: o.Json = False,
    *,
    reading: "Reading",
) -> None:
    """Simulate every combination of settings, strategies and rates."""
    from adapters.cli.sweep.demand import DemandFlags
    from adapters.cli.sweep.grid import grid_of
    from adapters.cli.sweep.run import run

    asked = DemandFlags(
        rate, fill, gap_cv, skew, hours, tasks, orders, stock, pace, start, warm_up, reading
    )
    grid = grid_of(
        site, catalogue, settings or [], strategy or [], asked, range(seed, seed + seeds)
    )
    run(grid, jobs, scheduler, csv, report, as_json)
