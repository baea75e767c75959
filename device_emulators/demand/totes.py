"""Totes that hold enough for an order file, in aisles whose totes reach a station."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import ceil
from random import Random

from device_emulators.demand.racks import USUAL_FILL, Contents, room, scatter
from device_emulators.demand.section import Demand, Draw
from wcs.protocol.work import MAX_QUANTITY
from wcs.site.aisles import Aisle
from wcs.site.stock import StockRow

HIGH_FILL = 0.8
UNITS_PER_TOTE = 100
LINES_PER_TOTE = 5  # a SKU that many orders want is in several totes, so they need not queue
MAX_TOTES_PER_SKU = 12
SOLD_OUT_SHARE = 0.05  # of SKUs, which get exactly what is ordered


def in_totes(
    aisles: Sequence[Aisle], named: str, demand: Demand, goods: Iterator[Contents], draw: Draw
) -> list[StockRow]:
    """Raises ValueError, which calls the aisles `named`, if they cannot hold it."""
    stocked = {sku: _with_surplus(ordered, draw.random) for sku, ordered in demand.units.items()}
    totes = _tote_counts(stocked, demand.lines, room(aisles, HIGH_FILL))
    if (missing := sum(totes.values()) - room(aisles)) > 0:
        raise ValueError(
            f"the orders name {len(stocked):,} SKUs, and {named} have room for"
            f" {room(aisles):,} totes: {missing:,} slots are missing."
            " Use a larger site, or fewer orders"
        )
    contents = [tote for sku, n in totes.items() for tote in _split(sku, stocked[sku], n)]
    contents += islice(goods, max(0, room(aisles, USUAL_FILL) - len(contents)))
    return scatter(aisles, contents, draw.tote_ids, draw.random)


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
