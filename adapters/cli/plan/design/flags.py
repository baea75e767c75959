"""`wcs plan design`: its flags."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_encoding_flag

if TYPE_CHECKING:
    from adapters.files.reading import Reading

_hours = o.demanding(lambda n: 1 <= n <= 1000, "give a number from 1 to 1,000.")


def _count(text: str) -> object:
    return Option(metavar="N", min=1, max=100, help=f"With --verify: {text}")


Verify = Annotated[
    bool,
    Option("--verify", help="Find the fewest shuttles with the real controller; takes minutes."),
]
Hours = Annotated[
    float,
    Option(metavar="H", callback=_hours, help="With --verify: of each run; a quarter is warm-up."),
]
Seeds = Annotated[int, _count("the runs that a design must all pass.")]
Racks = Annotated[int, _count("how many of the eligible racks to try.")]
Jobs = Annotated[int | None, _count("runs at a time. [default: one for each core]")]


@with_encoding_flag
def design(
    file: o.Brief,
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
