"""The crane's mean cycle time under one policy, by the paper's eq. 3."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from wcs.inventory.demand import MEMORY_LINES
from wcs.planning.mixed_loading.traffic import Traffic
from wcs.policies import mixing
from wcs.policies.kernels import kernel
from wcs.policies.mixing import NO_SLOT, REPLAN, UNASKED, Counts
from wcs.policies.views import Times
from wcs.site.aisles import MixingStorage

POLICIES: tuple[MixingStorage, ...] = get_args(MixingStorage)
DEDICATED, NEAREST = POLICIES.index("dedicated"), POLICIES.index("nearest")


@dataclass(frozen=True, slots=True)
class Cycle:
    time: float  # of a store or a retrieval, in the unit of the trips
    mixed: float  # the share of them that needed a merge or a split


def mean_cycle(
    policy: MixingStorage, traffic: Traffic, trips: Times, shares: int, mixing_time: float
) -> Cycle:
    """The opening stock is put away by the same policy. That and the warm-up are not timed.

    The paper leaves open which items share a home, so `dedicated` has the better of two ways.
    """
    moves = np.concatenate([traffic.opening, traffic.moves])
    free = len(traffic.opening) + traffic.warm_up
    plans = [
        mixing.dedicate(traffic.turnover, len(trips), shares, traffic.in_stock, busiest)
        for busiest in ((False, True) if policy == "dedicated" else (False,))
    ]
    number = POLICIES.index(policy)
    total, mixed = min(_run(number, moves, free, x, trips, shares, mixing_time) for x in plans)
    return Cycle(float(total) / (len(moves) - free), int(mixed) / (len(moves) - free))


@kernel
def _run(
    policy: int, moves: Counts, free: int, homes: Counts, trips: Times, shares: int, mixing_s: float
) -> tuple[float, int]:
    slots, items = len(trips), len(homes)
    held, on_pallet = np.zeros(slots, np.int64), np.zeros((slots, shares), np.int64)
    slot_of, slowest, rent = np.full(items, NO_SLOT), np.zeros(slots), np.zeros(slots)
    asked, weight = np.zeros(items), 1.0  # as in `Demand`, later requests weigh more
    total, mixed, stock, stale = 0.0, 0, 0, 0
    for n, item in enumerate(moves):
        slot = slot_of[item]
        if slot != NO_SLOT:
            slot_of[item], stock = NO_SLOT, stock - 1
            held[slot] -= 1
            others = held[slot]
            for share in range(others):
                if on_pallet[slot, share] == item:
                    on_pallet[slot, share] = on_pallet[slot, others]
            weight *= np.exp(1 / MEMORY_LINES)
            asked[item] += weight
        else:
            slot_of[item], stock, stale = 0, stock + 1, stale + 1
            if policy == DEDICATED:
                slot = mixing.dedicated_slot(held, shares, homes[item], True)
            elif policy == NEAREST:
                slot = mixing.nearest_slot(held, shares)
            else:
                if stale * REPLAN >= stock:
                    rates = asked[(asked > 0) | (slot_of != NO_SLOT)] / weight + UNASKED
                    rent, stale = mixing.rents(trips, rates, stock, shares, mixing_s), 0
                rate = asked[item] / weight + UNASKED
                slot = mixing.cheapest_slot(held, shares, slowest, rate, trips, rent, mixing_s)
            others = held[slot]
            slot_of[item], on_pallet[slot, others] = slot, item
            held[slot] += 1
        slowest[slot] = np.inf
        for share in range(held[slot]):
            slowest[slot] = min(slowest[slot], asked[on_pallet[slot, share]] / weight + UNASKED)
        if n >= free:
            total += 2 * trips[slot] + mixing_s if others else trips[slot]
            mixed += others > 0
    return total, mixed
