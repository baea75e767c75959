"""Stores and retrievals of items, each of which has one load that is either in stock or away."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wcs.policies.mixing import Counts

CURVES = (1.0, 0.748, 0.569, 0.431, 0.317, 0.222, 0.139, 0.065)  # the paper's values of s


@dataclass(frozen=True, slots=True)
class Traffic:
    moves: Counts  # items: one that is in stock is retrieved, and one that is away is stored
    opening: Counts  # the items in stock at the start, in the order of their storing
    turnover: NDArray[np.float64]  # each item's retrievals, in hindsight
    in_stock: float
    warm_up: int  # the first moves, which are not timed


def abc_requests(items: int, curve: float, count: int, rng: np.random.Generator) -> Counts:
    """The top share i of the items has the share i ** `curve` of demand (the paper's eq. 7)."""
    demand = np.diff(np.linspace(0, 1, items + 1) ** curve)
    return rng.choice(items, count, p=demand)


def traffic(
    requests: Counts, items: int, in_stock: float, warm_up: int, rng: np.random.Generator
) -> Traffic:
    """Each request takes a load out. It is back for the last share `in_stock` of the time until
    its item's next request. The requests are read as a ring, so that this holds at both ends.
    """
    count = len(requests)
    times, by_item = np.arange(count), np.argsort(requests, kind="stable")
    asked, first, each = np.unique(requests[by_item], return_index=True, return_counts=True)
    before = np.roll(by_item, 1)
    before[first] = by_item[first + each - 1] - count
    stored = by_item - in_stock * (by_item - before)
    stocked = rng.random(items) < in_stock  # stands for those that are never asked for
    stocked[asked] = stored[first] < 0
    order = np.argsort(np.concatenate([times, np.where(stored < 0, stored + count, stored)]))
    moves = np.concatenate([requests, requests[by_item]])[order]
    turnover = np.bincount(requests, minlength=items).astype(np.float64)
    return Traffic(moves, rng.permutation(np.flatnonzero(stocked)), turnover, in_stock, warm_up)
