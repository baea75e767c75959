"""Choosing, among the loads of a SKU, the first to expire, and of those the cheapest to fetch."""

from collections.abc import Iterable
from itertools import islice

from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.inventory.load import Load, expiry_unix_s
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


def first_to_expire(
    floor: Floor, aisles: dict[str, Aisle], sku: str, loads: Iterable[Load]
) -> Iterable[Load]:
    """A load that is out for the moment counts, and is waited for. One that is stuck does not."""
    if sku not in floor.inventory.perishable:
        return loads
    loads = [
        load
        for load in loads
        if load.location
        and load.aisle in aisles
        and not load.reserved
        and floor.is_usable(load)
        and not is_stuck(floor, aisles, load)
    ]
    first_s = min((expiry_unix_s(load.expires) for load in loads), default=0.0)
    return [load for load in loads if expiry_unix_s(load.expires) == first_s]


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
