"""The rack of the model: the crane's trip to each location, nearest first."""

import math

import numpy as np

from wcs.policies.views import Times
from wcs.site.aisles import CraneAisle


def grid_trips(locations: int) -> Times:
    """The paper's eqs. 1 and 6 on a square of unit cells, with no forking time."""
    steps = np.arange(1, math.isqrt(locations - 1) + 2)
    trips: Times = 2 * np.sort(np.hypot(steps[:, None], steps), axis=None)[:locations]
    return trips


def aisle_trips_s(aisle: CraneAisle) -> Times:
    """There and back, with a pick and a drop. Digging is left out."""
    crane = aisle.crane
    drive_s = [crane.travel_s(n * aisle.column_width) for n in range(1, aisle.columns + 1)]
    hoist_s = [crane.hoist_s(height) for height in aisle.elevations[1:]]
    travel_s = 2 * np.maximum.outer(hoist_s, drive_s)
    handling_s = [crane.handling + crane.handling_s(n + 1) for n in range(aisle.depth)]
    return np.sort(np.add.outer(travel_s, handling_s * 2), axis=None)  # on both sides
