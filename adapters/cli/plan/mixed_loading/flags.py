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
    Argument(metavar="SITE", help="Take the rack from its crane aisle. [default: a square rack]"),
]
Aisle = Annotated[
    str | None, Option(metavar="ID", help="Which crane aisle. [default: the first that mixes]")
]
Items = Annotated[
    int | None,
    _count("How many items, without --orders. [default: 4 to 3 locations]", 2, MAX_ITEMS),
]
Locations = Annotated[
    int | None,
    _count("The size of the rack, without a site. [default: 3 to 4 items]", 1, MAX_ITEMS),
]
Cycles = Annotated[
    int | None, _count("Stores and retrievals, without --orders. [default: 50,000]", 100, 2_000_000)
]
WarmUp = Annotated[
    int | None,
    _count("Untimed cycles first. [default: half of --cycles; 0 for a file]", 0, 2_000_000),
]
Shares = Annotated[int | None, _count("Loads on a pallet. [default: the aisle's, or 2]", 2, 8)]
InStock = Annotated[
    float, Option(metavar="F", help="The share of the time that an item is in the rack.")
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
    warm_up_cycles: WarmUp = None,
    shares: Shares = None,
    in_stock: InStock = 0.5,
    mixing_time: MixingTimes = None,
    seed: o.Seed = 0,
    as_json: o.Json = False,
    report: o.ReportFile = None,
    reading: "Reading",
) -> None:
    """Compare storage policies for a crane aisle whose pallets may be shared."""
    from adapters.cli.plan.mixed_loading.question import Sizes
    from adapters.cli.plan.mixed_loading.run import run

    sizes = Sizes(items, locations, cycles, warm_up_cycles, shares, in_stock, mixing_time)
    run(site, aisle, orders, reading, sizes, seed, as_json, report)
