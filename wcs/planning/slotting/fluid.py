"""The method of Liu et al.: rank the SKUs, share the volume as a fluid, and round."""

import math

import numpy as np

from wcs.planning.slotting.allocation import Allocation, Floats, allocation
from wcs.planning.slotting.area import Area


def cost_by_split(area: Area, flows: Floats) -> dict[int, float]:
    """Equation 5, for each number of the fastest SKUs that can take the high-volume mode."""
    high, low = area.modes
    roots = [0.0, *np.sqrt(np.sort(flows)[::-1]).cumsum().tolist()]
    costs = {}
    for fast, fast_root in enumerate(roots):
        slow, slow_root = len(flows) - fast, roots[-1] - fast_root
        free = area.picking_volume - fast * high.safety_stock - slow * low.safety_stock
        if free > 0 and high.feeder.holds(fast) and low.feeder.holds(slow):
            weight = fast_root * high.restock_cost**0.5 + slow_root * low.restock_cost**0.5
            feeders = high.feeder.cost(fast, fast_root) + low.feeder.cost(slow, slow_root)
            costs[fast] = weight**2 / free + feeders
    return costs


def fluid(area: Area, flows: Floats, high_skus: int) -> Allocation:
    """Theorem 1 with equation 3: beyond safety stock, volume goes by the root of cost × flow."""
    high = np.zeros(len(flows), dtype=bool)
    high[np.argsort(-flows, kind="stable")[:high_skus]] = True
    weights = np.sqrt(flows) * np.where(high, *(math.sqrt(m.restock_cost) for m in area.modes))
    safety = np.where(high, *(mode.safety_stock for mode in area.modes))
    volumes = safety + (area.picking_volume - safety.sum()) * weights / weights.sum()
    channels = volumes / np.where(high, *(mode.channel_volume for mode in area.modes))
    return allocation(area, flows, high, channels)


def rounded(area: Area, flows: Floats, shared: Allocation) -> Allocation:
    """Corollaries 2 and 3. The result may leave volume unused, or need more than there is."""
    least = np.where(shared.high, *(mode.least_channels for mode in area.modes))
    return allocation(area, flows, shared.high, np.maximum(np.floor(shared.channels + 0.5), least))
