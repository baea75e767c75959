"""A cost that no allocation beats, found by charging rent for volume instead of limiting it.

With a rent on the picking area and on each feeder, every SKU chooses for itself. What they all
pay, less the rent of the whole volumes, is a lower bound at any rents (a Lagrangian relaxation).
"""

from dataclasses import dataclass

import numpy as np

from wcs.planning.slotting.allocation import Flags, Floats, restocks
from wcs.planning.slotting.area import Area
from wcs.planning.slotting.channels import channels_for
from wcs.planning.slotting.limit import Limit

_STEPS = 700


@dataclass(frozen=True, slots=True)
class Bound:
    cost: float
    rents: Floats  # of a cubic metre: in the picking area, and in each mode's feeder
    surcharges: Floats  # what each SKU pays more in the high-volume mode than in the low
    overrun: Floats  # of each of the three volumes, by what the SKUs choose

    @property
    def high(self) -> Flags:
        return self.surcharges < 0


def bound_at(area: Area, limit: Limit, flows: Floats, rents: Floats) -> Bound:
    roots, paid, picking, feeding = np.sqrt(flows), [], [], []
    for mode, size, rent in zip(area.modes, limit.sizes, rents[1:], strict=True):
        picking_rent = rents[0] * size / mode.channel_volume
        channels = channels_for(mode, roots * (mode.restock_cost / picking_rent) ** 0.5)
        refills = roots * (mode.feeder.restock_cost / rent) ** 0.5
        picking.append(channels * size)
        feeding.append(refills + mode.feeder.safety_stock)
        # At its best refill, a SKU pays as much to restock its feeder as to rent that refill.
        at_feeder = rent * (refills + feeding[-1])
        restocking = mode.restock_cost * restocks(mode, flows, channels)
        paid.append(restocking + rents[0] * picking[-1] + at_feeder)
    high = paid[0] < paid[1]
    used = [np.where(high, *picking).sum(), feeding[0][high].sum(), feeding[1][~high].sum()]
    volumes = _volumes(area, limit)
    cost = float(np.minimum(*paid).sum() - rents @ volumes)
    return Bound(cost, rents, paid[0] - paid[1], np.array(used) - volumes)


def best_bound(area: Area, limit: Limit, flows: Floats, known_cost: float) -> Bound:
    """The bound is concave in the rents and has corners, which suits the ellipsoid method."""
    rents = known_cost / _volumes(area, limit)
    axes = np.diag(rents * 1e4)
    best = bound_at(area, limit, flows, rents)
    for _ in range(_STEPS):
        if allowed := rents.min() > 0:
            here = bound_at(area, limit, flows, rents)
            best = here if here.cost > best.cost else best
        slope = axes.T @ (here.overrun if allowed else np.eye(3)[rents.argmin()])
        left_to_gain = float(np.linalg.norm(slope))
        if left_to_gain <= (known_cost * 1e-9 if allowed else 0):
            break
        direction = slope / left_to_gain
        step = axes @ direction
        rents = rents + step / 4
        axes = (9 / 8) ** 0.5 * (axes - (1 - 0.5**0.5) * np.outer(step, direction))
    return best


def _volumes(area: Area, limit: Limit) -> Floats:
    return np.array([limit.total, *(mode.feeder.volume for mode in area.modes)])
