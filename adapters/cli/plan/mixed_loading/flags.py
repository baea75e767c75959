"""`wcs plan mixed-loading`: its flags."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from adapters.cli import options as o
from adapters.cli.reading_flags import with_reading_flags

if TYPE_CHECKING:
    from adapters.files.reading import Reading

MAX_ITEMS = 20_000


def _count(text: str, least: int, most: int) -> object:
    return Option(metavar="N", min=least, max=most, help=text, show_default=False)


Site = Annotated[
    str | None,
    Argument(metavar="[SITE]", help="Take the rack, and times in seconds, from its crane aisle."),
]
Aisle = Annotated[
    str | None, Option(metavar="ID", help="Which one. [default: the first that mixes, if any]")
]
Items = Annotated[
    int | None, _count("Without --orders. [default: 4 for 3 locations]", 2, MAX_ITEMS)
]
Locations = Annotated[int | None, _count("Without a site. [default: 3 for 4 items]", 1, MAX_ITEMS)]
Cycles = Annotated[
    int | None, _count("Stores and retrievals, without --orders. [default: 50,000]", 100, 2_000_000)
]
WarmUp = Annotated[
    int | None, _count("Untimed cycles first. [default: half of --cycles, or none]", 0, 2_000_000)
]
Shares = Annotated[int | None, _count("Loads on a pallet. [default: the aisle's, or 2]", 2, 8)]
InStock = Annotated[
    float, Option(metavar="SHARE", help="The share of the time that an item is in the rack.")
]
MixingTimes = Annotated[
    list[float] | None,
    Option(metavar="TIME", help="Of a merge or split; repeat it. [default: the aisle's, or 0 1 2]"),
]


@with_reading_flags
def mixed_loading(
    site: Site = None,
    *,
    orders: o.Orders = None,
    aisle: Aisle = None,
    items: Items = None,
    locations: Locations = None,
    cycles: Cycles = None,
    warm_up: WarmUp = None,
    shares: Shares = None,
    in_stock: InStock = 0.5,
    mixing_time: MixingTimes = None,
    seed: o.Seed = 0,
    as_json: o.Json = False,
    report: o.ReportFile = None,
    reading: "Reading",
) -> None:
    """Compare storage policies for a crane aisle whose pallets may be shared."""
    from adapters.cli.answers import answer, check_writable
    from adapters.cli.plan.mixed_loading.inputs import Question, crane_aisle, ordered_skus
    from adapters.cli.plan.mixed_loading.report import figures, report_of
    from adapters.files.sites import site_path
    from wcs.planning.mixed_loading.study import study

    check_writable(report, "--report", orders, site_path(site) if site else None)
    skus = ordered_skus(orders, reading) if orders else None
    question = Question(
        crane_aisle(site, aisle, reading), skus, items, locations, cycles, warm_up, shares,
        in_stock, mixing_time,
    )  # fmt: skip
    settings = study(question.demands(seed), question.trips, question.shares, question.mixing_times)
    answer(report_of(question, settings), figures(question, settings), as_json, report)
