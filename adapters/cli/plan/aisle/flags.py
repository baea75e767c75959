"""`wcs plan aisle`: its flags."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

LEAST, MAX_RATE, MAX_GAP_CV = 0.001, 1_000_000, 10


class Storage(StrEnum):
    closest = "closest"
    random = "random"


_rate = o.demanding(
    lambda n: LEAST <= n <= MAX_RATE, f"give stores an hour, from {LEAST} to {MAX_RATE:,}."
)
_share = o.demanding(
    lambda n: LEAST <= n <= 1 - LEAST,
    f"give a share from {LEAST} to {1 - LEAST}, such as 0.8 for 80%.",
)
_gap_cv = o.demanding(
    lambda n: 0 <= n <= MAX_GAP_CV,
    f"give a number from 0 to {MAX_GAP_CV}; 1 is for tasks at random.",
)

Rate = Annotated[
    float | None,
    Option(
        metavar="N",
        callback=_rate,
        help="Stores an hour in all aisles, with as many retrievals. [default: the throughput]",
    ),
]
Fill = Annotated[
    float, Option(metavar="F", callback=_share, help="The share of slots that hold a tote.")
]
Limit = Annotated[
    float,
    Option(metavar="F", callback=_share, help="How busy the bottleneck is at the throughput."),
]
GapCv = Annotated[
    float,
    Option(metavar="F", callback=_gap_cv, help="Deviation over mean of the gaps between tasks."),
]
Slots = Annotated[Storage, Option(help="Which open slot of its tier a tote is given.")]
Only = Annotated[
    str | None, Option(metavar="ID", help="Just this aisle. [default: every shuttle aisle]")
]


@with_reading_flags
def aisle(
    site: o.Site,
    rate: Rate = None,
    fill: Fill = 0.8,
    aisle: Only = None,
    storage: Slots = Storage.closest,
    max_utilization: Limit = 0.9,
    gap_cv: GapCv = 1.0,
    as_json: o.Json = False,
    report: o.ReportFile = None,
    *,
    reading: "Reading",
) -> None:
    """The throughput, bottleneck and cycle times of shuttle aisles, from a queueing model."""
    from adapters.cli.plan.aisle.run import run

    run(site, reading, aisle, rate, fill, storage.value, max_utilization, gap_cv, as_json, report)
