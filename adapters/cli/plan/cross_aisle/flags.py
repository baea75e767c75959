"""`wcs plan cross-aisle`: its flags."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_encoding_flag

if TYPE_CHECKING:
    from adapters.files.reading import Reading


class Method(StrEnum):
    exact = "exact"
    swarm = "swarm"


Seed = Annotated[int, Option(metavar="N", min=0, help="Of the swarm.")]
Search = Annotated[Method, Option(help="Search every design, or fly Yang et al.'s particle swarm.")]


@with_encoding_flag
def cross_aisle(
    file: o.Brief,
    method: Search = Method.exact,
    seed: Seed = 0,
    as_json: o.Json = False,
    report: o.ReportFile = None,
    site_out: o.SiteOut = None,
    *,
    reading: "Reading",
) -> None:
    """The cheapest cross-aisle block for a capacity, a throughput and a cycle time."""
    from adapters.cli.plan.cross_aisle.run import run

    run(file, reading, seed if method is Method.swarm else None, as_json, report, site_out)
