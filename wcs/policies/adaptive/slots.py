"""What it costs to put a load in each open lane, now and when it comes out again."""

import numpy as np
from numpy.typing import NDArray

from wcs.policies.kernels import inner, kernel
from wcs.policies.views import Times

TIER, COLUMN, LANE, COST = range(4)  # the columns of a spot's row
NEVER_S = 600.0  # for hiding a load that is wanted already


@inner
def travel_s(drive_s: Times, hoist_s: Times, a: int, x: int, b: int, y: int) -> float:
    """From tier a, column x to tier b, column y."""
    return float(max(hoist_s[a, b], drive_s[abs(x - y)]))


@kernel
def price_spots(
    open_depth: NDArray[np.int8],
    buries: NDArray[np.bool_],
    home_s: Times,
    deep_s: float,
    bury_s: float,
    edge_s: float,
    rent: float,
    scarce_s: float,
    near: int,
) -> Times:
    """A row for each open lane, with its cost above the cheapest.

    A load must travel home once, whenever it is wanted. But a near slot that it holds is one that
    others cannot use, so it pays `rent` for each second by which the slot beats the edge of the
    part of the rack that is needed. For a load of average stay the two all but cancel. A
    hole is dearer where holes are scarce, since the next blocker there would have far to go.
    """
    spots = np.empty((open_depth.size, 4))
    count, least_s, lanes = 0, np.inf, open_depth.shape[1]
    for tier in range(open_depth.shape[0]):
        holes = 0  # within `near` lanes of this one
        for lane in range(-near, lanes):
            if lane + near < lanes:
                holes += open_depth[tier, lane + near]
            if lane > near:
                holes -= open_depth[tier, lane - near - 1]
            if lane < 0 or not open_depth[tier, lane]:
                continue
            away_s = home_s[tier, lane]
            cost_s = 2 * (away_s + rent * max(0.0, edge_s - away_s))
            cost_s += scarce_s * (min(lane + near + 1, lanes) - max(lane - near, 0)) / holes
            if open_depth[tier, lane] == 2:
                cost_s += 2 * deep_s
            else:
                cost_s += NEVER_S if buries[tier, lane] else bury_s
            spots[count, TIER], spots[count, COLUMN] = tier, lane // 2 + 1
            spots[count, LANE], spots[count, COST] = lane, cost_s
            count, least_s = count + 1, min(least_s, cost_s)
    for spot in range(count):
        spots[spot, COST] -= least_s
    return spots[:count]


@kernel
def best_spot(
    spots: Times, drive_s: Times, hoist_s: Times, a: int, x: int, avoid: int, b: int, y: int
) -> tuple[int, float]:
    """The cheapest on the way from (a, x) to (b, y), but for lane `avoid` of tier a."""
    best, best_s = -1, np.inf
    for spot in range(len(spots)):
        tier, column = int(spots[spot, TIER]), int(spots[spot, COLUMN])
        cost_s = spots[spot, COST] + travel_s(drive_s, hoist_s, a, x, tier, column)
        cost_s += travel_s(drive_s, hoist_s, tier, column, b, y)
        if cost_s < best_s and not (tier == a and spots[spot, LANE] == avoid):
            best, best_s = spot, cost_s
    return best, best_s
