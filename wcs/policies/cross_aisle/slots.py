"""Where an aisle shuttle of a block puts a tote."""

import numpy as np

from wcs.inventory.load import Load
from wcs.policies.adaptive.carriers import shuttle_slot
from wcs.policies.lanes import NO_LANE
from wcs.policies.views import WINDOW, ShuttleAisleView, TierView

SLOW = 0.7  # the popularity below which a tote leaves the front of the aisle to others


def slot_by_demand(
    aisle: ShuttleAisleView, tier: TierView, column: int, tote: Load, avoid: int
) -> int:
    """The nearest slot; for a slow mover, the farthest on the way to the next retrieval.

    The nearest tote of a SKU is the one that is fetched, so the same few go round at the front.
    """
    if aisle.spec.depth == 2:  # what it would bury counts for more
        return shuttle_slot(aisle, tier, column, tote, avoid)
    lanes = np.flatnonzero(tier.rack.open_depth)
    if not len(lanes):
        return NO_LANE
    if aisle.site.demand.popularity(tote.sku) >= SLOW:
        return int(lanes[0])
    turn = min([entry.place.lane for entry in tier.rack.wanted[:WINDOW]], default=0)
    return int(lanes[max(0, int(np.searchsorted(lanes, turn, "right")) - 1)])
