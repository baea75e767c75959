"""Opening stock for a site whose pallets feed its totes: goods on pallets, and every tote empty."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import islice
from random import Random

from device_emulators.demand.racks import (
    USUAL_FILL,
    Contents,
    picking_aisles,
    rail_aisles,
    room,
    scatter,
)
from wcs.protocol.work import MAX_QUANTITY
from wcs.site.catalogue import Catalogue
from wcs.site.site import Site
from wcs.site.stock import StockRow

TOTE_FILL = 0.9  # an empty tote keeps its slot, so these totes are all the room that goods have
UNITS_PER_TOTE = 24
TOTES_PER_PALLET = 16


def fitting_catalogue(site: Site, units: Mapping[str, int]) -> Catalogue:
    """The usual packing, with the fewest more units to a tote that make the pallets fit."""

    def catalogue(per_tote: int) -> Catalogue:
        return Catalogue(units_per_tote=per_tote, units_per_pallet=per_tote * TOTES_PER_PALLET)

    def fits(per_tote: int) -> bool:
        return sum(_pallet_counts(catalogue(per_tote), units).values()) <= room(rail_aisles(site))

    sizes = range(UNITS_PER_TOTE, MAX_QUANTITY // TOTES_PER_PALLET + 1)
    return catalogue(sizes[bisect_left(sizes, True, hi=len(sizes) - 1, key=fits)])


def on_pallets(
    site: Site,
    units: Mapping[str, int],
    goods: Iterator[Contents],
    ids: tuple[Iterator[str], Iterator[str]],
    random: Random,
) -> list[StockRow]:
    """Full pallets for `units`, and `goods` beside them. `ids` are for totes, and for pallets.

    Raises ValueError if they do not fit.
    """
    cranes, shuttles = rail_aisles(site), picking_aisles(site)
    counts = _pallet_counts(site.catalogue, units)
    if (needed := sum(counts.values())) > room(cranes):
        larger = "larger pallets in the catalogue, " if len(units) <= room(cranes) else ""
        raise ValueError(
            f"the orders need {needed:,} pallets of {len(units):,} SKUs, and the aisles on the rail"
            f" of {site.name!r} have room for {room(cranes):,}: {needed - room(cranes):,} slots"
            f" are missing. Use {larger}a larger site, or fewer orders"
        )
    pallets: list[Contents] = []
    for sku, count in counts.items():
        pallets += [(sku, site.catalogue.of(sku).units_per_pallet)] * count
    pallets += islice(goods, max(0, room(cranes, USUAL_FILL) - needed))
    return [
        *scatter(shuttles, [(None, 0)] * room(shuttles, TOTE_FILL), ids[0], random),
        *scatter(cranes, pallets, ids[1], random),
    ]


def _pallet_counts(catalogue: Catalogue, units: Mapping[str, int]) -> dict[str, int]:
    packings = ((sku, catalogue.of(sku)) for sku in units)
    return {sku: -(-(units[sku] + p.safety_stock) // p.units_per_pallet) for sku, p in packings}
