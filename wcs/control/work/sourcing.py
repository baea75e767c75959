"""Choosing, among the loads of a SKU, the first to expire, and of those the cheapest to fetch."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.inventory.load import Load
from wcs.site.places import MISSING

COMPARED = 48  # so that a SKU with thousands of loads costs no more


def at_hand(floor: Floor, aisles: dict[str, Aisle], load: Load) -> bool:
    """In a slot of one of these aisles, free of other claims, and with a working way out."""
    if load.trip or load.reserved or load.location is None or load.aisle not in aisles:
        return False
    place = floor.layout[load.location]
    in_reach = place.kind == "slot" and aisles[load.aisle].obstacle(load, place) is None
    return in_reach and floor.is_usable(load)


def is_stuck(floor: Floor, aisles: dict[str, Aisle], load: Load) -> bool:
    """In one of these aisles, with no working way out."""
    place = floor.layout[load.location or MISSING]
    return place.owner in aisles and aisles[place.owner].obstacle(load, place) is not None


def is_walled_in(floor: Floor, load: Load) -> bool:
    """Behind a load that has no slot to go to. No repair ends that, so nothing waits for it."""
    if not (load.location and load.tier):
        return False
    place = floor.layout[load.location]
    if place.depth != 2:
        return False
    return floor.inventory.racks[place.owner].tier[place.tier].is_walled_in(place)


def next_out(
    floor: Floor, aisles: dict[str, Aisle], sku: str, fits: Callable[[Load], object]
) -> Iterator[Load]:
    """The loads of a SKU that fit; of a perishable one, only the first of them to expire.

    A load that is out for the moment counts, and is waited for. One that is stuck does not.
    """
    loads = floor.inventory.by_sku.get(sku, {}).values()
    if (dates := floor.inventory.perishable.get(sku)) is None:
        return filter(fits, loads)

    def counts(load: Load) -> bool:
        free = load.location and load.aisle in aisles and not load.reserved and fits(load)
        return bool(free) and floor.is_usable(load) and not is_stuck(floor, aisles, load)

    for date in sorted(dates):
        same_date = filter(counts, dates[date].values())
        if first := next(same_date, None):
            return chain([first], same_date)
    return (load for load in loads if not load.expires and counts(load))


def any_of(floor: Floor, aisles: dict[str, Aisle], sku: str) -> Load | None:
    """To leave whole: the cheapest at hand, or else one that has to be waited for."""

    def is_good(load: Load) -> bool:
        return load.quantity != 0 and floor.is_usable(load)

    if load := cheapest(floor, aisles, islice(next_out(floor, aisles, sku, is_good), 2 * COMPARED)):
        return load
    loads = chain(
        next_out(floor, aisles, sku, is_good), floor.inventory.by_sku.get(sku, {}).values()
    )
    return next((x for x in loads if not x.reserved and x.aisle in aisles and is_good(x)), None)


def cheapest(
    floor: Floor, aisles: dict[str, Aisle], loads: Iterable[Load], units: int = 0
) -> Load | None:
    """`units` is how many are wanted from it, if that is known."""
    fetch_cost_s = floor.strategy.picking.fetch_cost_s

    def cost_s(load: Load) -> float:
        place = floor.layout[load.location or ""]
        return fetch_cost_s(aisles[place.owner].view, load, place, units)

    ready = (load for load in loads if at_hand(floor, aisles, load))
    return min(islice(ready, COMPARED), key=cost_s, default=None)
