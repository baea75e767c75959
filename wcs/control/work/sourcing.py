"""Choosing, among the loads of a SKU, the one that is cheapest to fetch."""

from collections.abc import Iterable
from itertools import islice

from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.inventory.load import Load

COMPARED = 48  # so that a SKU with thousands of loads costs no more


def at_hand(floor: Floor, aisles: dict[str, Aisle], load: Load) -> bool:
    """In a slot of one of these aisles, free of other claims, and with a working way out."""
    if load.trip or load.reserved or load.location is None or load.aisle not in aisles:
        return False
    place = floor.layout[load.location]
    return place.kind == "slot" and aisles[load.aisle].obstacle(load, place) is None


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
