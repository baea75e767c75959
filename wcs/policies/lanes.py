"""Searches of a rack for an open lane, which several strategies share."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load
from wcs.inventory.tier import Tier
from wcs.policies.kernels import kernel
from wcs.policies.views import AisleView, CraneAisleView, Times
from wcs.site.places import Place

NO_LANE = -1
TWINS_SEARCHED = 64


@kernel
def closest_open(
    open_depth: NDArray[np.int8], buries: NDArray[np.bool_], first: int, end: int, avoid: int
) -> int:
    """Among lanes first..end, the closest deep slot; failing that, the closest front one.

    A slot before a wanted load is the last resort.
    """
    front = last_resort = NO_LANE
    for lane in range(first, end):
        if open_depth[lane] == 2 and lane != avoid:
            return lane
        if open_depth[lane] == 1 and lane != avoid:
            if not buries[lane] and front == NO_LANE:
                front = lane
            elif last_resort == NO_LANE:
                last_resort = lane
    return last_resort if front == NO_LANE else front


def twin_slots(aisle: AisleView, load: Load) -> Iterator[Place]:
    """Deep slots that hold the same SKU, with the front slot open."""
    inventory = aisle.site.inventory
    if load.sku is None or aisle.rack.spec.depth == 1:
        return
    for twin in islice(inventory.by_sku.get(load.sku, {}).values(), TWINS_SEARCHED):
        if twin.aisle == aisle.id and twin.location and not twin.trip:
            place = inventory.layout[twin.location]
            if place.depth == 2 and aisle.rack.open_depth[place.tier, place.lane] == 1:
                yield place


def open_lanes(
    aisle: CraneAisleView, tiers: list[Tier], avoid: tuple[int, int] | None
) -> NDArray[np.bool_]:
    """By tier and lane, where a pallet may go. It hides a wanted one only if it must."""
    allowed = np.zeros(aisle.rack.open_depth.shape, np.bool_)
    for tier in tiers:
        np.greater(tier.open_depth, 0, out=allowed[tier.number])
    if avoid:
        allowed[avoid] = False
    harmless = allowed & ~aisle.rack.buries
    return harmless if harmless.any() else allowed


def cheapest(costs: Times, allowed: NDArray[np.bool_]) -> tuple[int, int]:
    """The tier and lane."""
    return divmod(int(np.where(allowed, costs, np.inf).argmin()), len(costs[0]))
