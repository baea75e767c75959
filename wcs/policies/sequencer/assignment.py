"""Prices for leaving and entering each job, such that no set-up costs less than its two prices.

They are the duals of the assignment relaxation: every job has one successor, sub-tours allowed.
"""

import numpy as np

from wcs.policies.kernels import inner
from wcs.policies.sequencer.problem import Floats, Ints, Records

# One for each job, and a last one for the carrier's start (as a row) and end (as a column).
PRICE = np.dtype(
    [
        ("leave", "f8"),
        ("enter", "f8"),
        ("least", "f8"),  # the cheapest set-up into this job
        ("distance", "f8"),  # the rest is the Hungarian method's scratch space
        ("row", "i8"),
        ("via", "i8"),
        ("seen", "i8"),
    ]
)


@inner
def possible_arcs(setup: Floats, earlier: Ints, arcs: Floats) -> None:
    """Copy the set-ups, making infinite those that no legal order contains."""
    n = len(earlier)
    followed = 0
    for job in range(n):
        barred = 1 << job
        for other in range(n):
            if earlier[job] >> other & 1:
                barred |= earlier[other]  # `other` has to come in between
        for other in range(n):
            impossible = (barred >> other | earlier[other] >> job) & 1
            arcs[other, job] = np.inf if impossible else setup[other, job]
        arcs[n, job] = np.inf if earlier[job] else setup[n, job]
        followed |= earlier[job]
    for job in range(n):
        arcs[job, n] = np.inf if followed >> job & 1 else setup[job, n]
    arcs[n, n] = np.inf


@inner
def set_prices(arcs: Floats, prices: Records) -> None:
    """The Hungarian method, by shortest augmenting paths from the column minima."""
    size = len(prices)
    for column in range(size):
        price = prices[column]
        least = np.inf
        for row in range(size):
            least = min(least, arcs[row, column])
        price["least"] = price["enter"] = least
        price["leave"] = 0.0
        price["row"] = -1
    for row in range(size):
        column = _path_to_free_column(arcs, prices, row)
        while column >= 0:
            via = prices[column]["via"]
            prices[column]["row"] = prices[via]["row"] if via >= 0 else row
            column = via


@inner
def _path_to_free_column(arcs: Floats, prices: Records, first_row: int) -> int:
    """Dijkstra's search on reduced costs; then move the prices so that the path costs nothing."""
    size = len(prices)
    for column in range(size):
        prices[column]["distance"] = np.inf
        prices[column]["seen"] = 0
    row, nearest, reach = first_row, -1, 0.0
    while row >= 0:
        via, base, reach = nearest, reach - prices[row]["leave"], np.inf
        for column in range(size):
            price = prices[column]
            if not price["seen"]:
                distance = base + arcs[row, column] - price["enter"]
                if distance < price["distance"]:
                    price["distance"] = distance
                    price["via"] = via
                if price["distance"] < reach:
                    nearest, reach = column, price["distance"]
        if not reach < np.inf:
            raise ValueError("set-up times must be finite")
        prices[nearest]["seen"] = 1
        row = prices[nearest]["row"]
    prices[first_row]["leave"] += reach
    for column in range(size):
        price = prices[column]
        if price["seen"] and price["row"] >= 0:
            price["enter"] -= reach - price["distance"]
            prices[price["row"]]["leave"] += reach - price["distance"]
    return nearest
