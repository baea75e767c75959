"""Opening stock that can fill a given list of orders."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import ceil
from random import Random

from device_emulators.demand.pallets import fitting_catalogue, on_pallets
from device_emulators.demand.racks import (
    USUAL_FILL,
    Contents,
    fillers,
    load_ids,
    pallet_storage_aisles,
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


def with_catalogue_for(site: Site, orders: Sequence[Scheduled]) -> Site:
    """The site itself, unless it decants and has no catalogue: then with one that fits."""
    if not site.decant_stations or "catalogue" in site.model_fields_set:
        return site
    return site.model_copy(update={"catalogue": fitting_catalogue(site, _demand(orders)[0])})


def stock_for(site: Site, orders: Sequence[Scheduled], seed: int) -> list[StockRow]:
    """Raises ValueError if the site cannot hold it. Where pallets feed totes, it is on pallets."""
    random = Random(seed)
    units, lines = _demand(orders)
    if units and not picking_aisles(site):
        raise ValueError(
            f"the site {site.name!r} has no pick stations, so it cannot fill orders:"
            " add a [conveyor] and [[stations]]"
        )
    goods = (each for each in fillers("FILL-", random) if each[0] not in units)
    tote_ids, pallet_ids = load_ids("T"), load_ids("P")
    if site.decant_stations:
        ordered = on_pallets(site, units, goods, (tote_ids, pallet_ids), random)
    else:
        aisles, contents = picking_aisles(site), _in_totes(site, units, lines, random)
        contents += islice(goods, max(0, room(aisles, USUAL_FILL) - len(contents)))
        ordered = scatter(aisles, contents, tote_ids, random)
    return [
        *ordered,
        *usually_full(storage_aisles(site), goods, tote_ids, random),
        *usually_full(pallet_storage_aisles(site), goods, pallet_ids, random),
    ]


def _in_totes(
    site: Site, units: Mapping[str, int], lines: Mapping[str, int], random: Random
) -> list[Contents]:
    aisles = picking_aisles(site)
    stocked = {sku: _with_surplus(ordered, random) for sku, ordered in units.items()}
    totes = _tote_counts(stocked, lines, room(aisles, HIGH_FILL))
    if (missing := sum(totes.values()) - room(aisles)) > 0:
        raise ValueError(
            f"the orders name {len(units):,} SKUs, and the aisles on the conveyor of"
            f" {site.name!r} have room for {room(aisles):,} totes: {missing:,} slots are missing."
            " Use a larger site, or fewer orders"
        )
    return [tote for sku, n in totes.items() for tote in _split(sku, stocked[sku], n)]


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
