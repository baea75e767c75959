"""`wcs plan design`: its flags."""

from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

from adapters.cli import options as o
from adapters.cli.plan.cross_aisle.flags import BriefFile
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

HOURS = (1, 1000)


def _hours(value: float) -> float:
    if not HOURS[0] <= value <= HOURS[1]:
        raise BadParameter(f"give a number from {HOURS[0]} to {HOURS[1]:,}.")
    return value


def _count(text: str) -> object:
    return Option(metavar="N", min=1, max=100, help=f"With --verify: {text}")


Verify = Annotated[
    bool,
    Option("--verify", help="Find the fewest shuttles with the real controller; takes minutes."),
]
Hours = Annotated[
    float,
    Option(metavar="N", callback=_hours, help="With --verify: in each run; a quarter is warm-up."),
]
Seeds = Annotated[int, _count("the runs that a design must all pass.")]
Racks = Annotated[int, _count("how many of the eligible racks to try.")]
Jobs = Annotated[int | None, _count("runs at a time. [default: one to a core]")]


@with_reading_flags
def design(
    file: BriefFile,
    verify: Verify = False,
    hours: Hours = 12,
    seeds: Seeds = 3,
    racks: Racks = 3,
    jobs: Jobs = None,
    seed: o.Seed = 0,
    as_json: o.Json = False,
    report: o.ReportFile = None,
    site_out: o.SiteOut = None,
    *,
    reading: "Reading",
) -> None:
    """The cheapest shuttle aisles, and how many shuttles, for a capacity and a throughput."""
    from adapters.cli.plan.design.run import Effort, run

    effort = Effort(hours, range(seed, seed + seeds), racks, jobs) if verify else None
    run(file, reading, effort, as_json, report, site_out)
