"""One area and one list of flows under all three methods."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wcs.planning.slotting.allocation import Allocation, Floats
from wcs.planning.slotting.area import Area
from wcs.planning.slotting.fit import high_counts
from wcs.planning.slotting.fluid import cost_by_split, fluid, rounded
from wcs.planning.slotting.search import Best, best

MAX_SKUS = 100_000


@dataclass(frozen=True, slots=True)
class Study:
    area: Area
    skus: list[str]
    flows: Floats
    cost_by_split: dict[int, float]  # the fluid's, by the number of high-volume SKUs
    fluid: Allocation
    rounded: Allocation
    best: Best

    @property
    def methods(self) -> dict[str, Allocation]:
        return {"fluid": self.fluid, "rounded": self.rounded, "best": self.best.allocation}

    def alpha(self, plan: Allocation) -> float:
        """The share of the picking volume that high-volume channels take."""
        return plan.shares[0].volume / self.area.picking_volume

    def overrun(self, plan: Allocation) -> float:
        beyond = plan.volume - self.area.picking_volume
        return beyond if beyond > self.area.picking_volume * 1e-11 else 0.0


def study(area: Area, flow_of: Mapping[str, float]) -> Study:
    """At least one flow must be above zero. Raises Unfit."""
    counts = high_counts(area, len(flow_of))
    flows = np.array(list(flow_of.values()), dtype=np.float64)
    costs = cost_by_split(area, flows)
    shared = fluid(area, flows, min(costs, key=costs.__getitem__))
    whole = best(area, flows, counts, shared.high)
    return Study(area, list(flow_of), flows, costs, shared, rounded(area, flows, shared), whole)
