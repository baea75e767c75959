"""Opening stock that can fill a given list of orders."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import ceil
from random import Random

from device_emulators.demand.racks import (
    USUAL_FILL,
    Contents,
    fillers,
    load_ids,
    picking_aisles,
    room,
    scatter,
    storage_aisles,
    usually_full,
)
from wcs.protocol.work import MAX_QUANTITY, NewOrder, Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow

HIGH_FILL = 0.8
UNITS_PER_TOTE = 100
LINES_PER_TOTE = 5  # a SKU that many orders want is in several totes, so they need not queue
MAX_TOTES_PER_SKU = 12
SOLD_OUT_SHARE = 0.05  # of SKUs, which get exactly what is ordered


def stock_for(site: Site, orders: Sequence[Scheduled], seed: int) -> list[StockRow]:
    """Raises ValueError if the site cannot hold one tote of each SKU."""
    random = Random(seed)
    units, lines = _demand(orders)
    aisles = picking_aisles(site)
    if units and not aisles:
        raise ValueError(
            f"the site {site.name!r} has no pick stations, so it cannot fill orders:"
            " add a [conveyor] and [[stations]]"
        )
    stocked = {sku: _with_surplus(ordered, random) for sku, ordered in units.items()}
    totes = _tote_counts(stocked, lines, room(aisles, HIGH_FILL))
    if (missing := sum(totes.values()) - room(aisles)) > 0:
        raise ValueError(
            f"the orders name {len(units):,} SKUs, and the aisles on the conveyor of"
            f" {site.name!r} have room for {room(aisles):,} totes: {missing:,} slots are missing."
            " Use a larger site, or fewer orders"
        )
    contents = [tote for sku, n in totes.items() for tote in _split(sku, stocked[sku], n)]
    goods = (each for each in fillers("FILL-", random) if each[0] not in units)
    contents += islice(goods, max(0, room(aisles, USUAL_FILL) - len(contents)))
    tote_ids = load_ids("T")
    return [
        *scatter(aisles, contents, tote_ids, random),
        *usually_full(storage_aisles(site), goods, tote_ids, random),
        *usually_full(site.crane_aisles, goods, load_ids("P"), random),
    ]


def _demand(orders: Sequence[Scheduled]) -> tuple[Counter[str], Counter[str]]:
    units, lines = Counter[str](), Counter[str]()
    for order in orders:
        for line in order.request.lines if isinstance(order.request, NewOrder) else ():
            units[line.sku] += line.quantity
            lines[line.sku] += 1
    return units, lines


def _with_surplus(ordered: int, random: Random) -> int:
    if random.random() < SOLD_OUT_SHARE:
        return ordered
    return ceil(ordered * random.uniform(1.1, 1.6)) + random.randint(5, 30)


def _tote_counts(units: Mapping[str, int], lines: Mapping[str, int], slots: int) -> dict[str, int]:
    """Totes grow until they fit into `slots`, or until no SKU can do with fewer."""
    wished = {
        sku: min(max(n / UNITS_PER_TOTE, lines[sku] / LINES_PER_TOTE), MAX_TOTES_PER_SKU, n)
        for sku, n in units.items()
    }
    growth = 1.0
    while True:
        totes = {sku: ceil(max(n / growth, units[sku] / MAX_QUANTITY)) for sku, n in wished.items()}
        if sum(totes.values()) <= slots or growth >= MAX_TOTES_PER_SKU:
            return totes
        growth *= 1.25


def _split(sku: str, units: int, totes: int) -> Iterator[Contents]:
    each, left_over = divmod(units, totes)
    return ((sku, each + (n < left_over)) for n in range(totes))
