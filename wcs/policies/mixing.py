"""Where a load goes when pallets may be shared. The live aisle and the model both ask here.

Slots are numbered outward, by `trip_s`: the crane's time there and back, with handling. `held`
counts the loads in each. A choice of a slot that holds some is a merge.
`dedicated_slot` and `nearest_slot` are the two policies of Ishigaki and Hibino.
"""

import numpy as np
from numpy.typing import NDArray

from wcs.policies.kernels import kernel
from wcs.policies.views import Times

Counts = NDArray[np.int64]
Rates = NDArray[np.float64]  # how often each load is asked for, in any one unit

NO_SLOT = -1
CLOSED = 1 << 20  # in `held`: a slot that can take nothing now
UNASKED = 1.0  # requests credited to every SKU, so that a new one is not taken to stay for ever
REPLAN = 16  # rents and homes are worked out anew when one load in this many has changed
# Rents are charged a little short, the more so the more even demand is: there, full rents would
# leave every slot as good as any other, and chance differences in the counts would decide.
EVEN_RENT, MOST_RENT = 0.38, 0.92


@kernel
def nearest_slot(held: Counts, shares: int) -> int:
    """The nearest empty slot; failing that, the nearest pallet with a free share."""
    shared = NO_SLOT
    for slot in range(len(held)):
        if held[slot] == 0:
            return slot
        if shared == NO_SLOT and held[slot] < shares:
            shared = slot
    return shared


@kernel
def dedicate(turnover: Rates, slots: int, shares: int, in_stock: float, busiest: bool) -> Counts:
    """A home for each load, the busiest nearest. The slowest share one, or else the `busiest`."""
    loads = len(turnover)
    too_many = max(0, loads - slots)
    sharing = min(loads, too_many - (-too_many // (shares - 1)))
    homes, trips, members = np.zeros(loads, np.int64), np.zeros(loads), np.zeros(loads)
    for rank, load in enumerate(np.argsort(-turnover if busiest else turnover)):
        homes[load] = home = rank // shares if rank < sharing else rank
        trips[home] += turnover[load] + 1e-9  # so that a home in use ranks before one that is not
        members[home] += 1
    for home in range(loads):  # a second trip is needed whenever another of its loads is in
        trips[home] *= 2 - (1 - in_stock) ** max(0.0, members[home] - 1)
    place = np.zeros(loads, np.int64)
    for slot, home in enumerate(np.argsort(-trips)):
        place[home] = min(slot, slots - 1)
    return place[homes]


@kernel
def skew(rates: Rates) -> float:
    """The share of all requests that go to the busiest fifth of the loads."""
    return float(np.sort(rates)[len(rates) * 4 // 5 :].sum() / rates.sum())


@kernel
def dedicated_slot(held: Counts, shares: int, home: int, home_is_shared: bool) -> int:
    """Its home, even if that means a merge while other slots are empty. Failing that, the next."""
    if held[home] < (shares if home_is_shared else 1):
        return home
    outward = nearest_slot(held[home:], shares)
    if outward != NO_SLOT and held[home + outward] == 0:
        return home + int(outward)
    inward = nearest_slot(held[::-1].copy(), shares)
    return NO_SLOT if inward == NO_SLOT else len(held) - 1 - int(inward)


@kernel
def rents(trip_s: Times, rates: Rates, loads: int, shares: int, mixing_s: float) -> Times:
    """What holding each slot costs the others. `rates` are of all loads, in stock or away.

    It takes a typical stock of that many `loads` in its best arrangement: the slowest share
    pallets as far as they must, and the busiest pallets are nearest. To hold a slot pushes every
    pallet behind it out by one, and in a full rack makes one more load share.
    """
    slots, ranked = len(trip_s), np.sort(rates)[::-1]
    loads = min(loads, slots * shares)
    typical = ranked[np.arange(loads) * len(rates) // loads]
    shared = max(0, -((slots - loads) // (shares - 1)))
    alone = max(0, loads - shared * shares)
    traffic = np.zeros(slots)
    traffic[:alone] = typical[:alone]
    for n in range(loads - alone):
        traffic[alone + n // shares] += 2 * typical[alone + n]
    traffic, rent = np.sort(traffic)[::-1], np.zeros(slots)
    uneven = skew(rates)
    charged = min(MOST_RENT, EVEN_RENT + uneven)
    for slot in range(slots - 2, -1, -1):
        pushed_s = 2 * (trip_s[slot + 1] - trip_s[slot])
        rent[slot] = rent[slot + 1]
        if pushed_s:  # of those that belong equally near, any may be the one that is away
            equals = traffic[np.searchsorted(trip_s, trip_s[slot]) : slot + 1]
            rent[slot] += charged * pushed_s * equals.mean()
    if shared:  # slow loads that share in good time leave holes for the busy ones
        rate = typical[alone]
        alone_s = np.min(2 * trip_s * rate + rent)
        sharing_s = np.min((4 * trip_s + 2 * mixing_s) * rate + rent / shares)
        rent += uneven**2 * max(0.0, sharing_s - alone_s) * shares / (shares - 1)
    return rent


@kernel
def cheapest_slot(
    held: Counts, shares: int, slowest: Rates, rate: float, trip_s: Times, rent: Times,
    mixing_s: float,
) -> int:  # fmt: skip
    """The least crane time over the load's whole stay, plus rent for as long as it holds a slot.

    Alone, it takes two trips and stays 1 / `rate`. Sharing takes two more, a merge and a split,
    but pays rent only if it outstays the `slowest` load on that pallet.
    """
    best, best_s, stay = NO_SLOT, np.inf, 1 / rate
    for slot in range(len(held)):
        if held[slot] == 0:
            cost_s = 2 * trip_s[slot] + rent[slot] * stay
        elif held[slot] < shares:
            outstays = slowest[slot] / (slowest[slot] + rate)
            cost_s = 4 * trip_s[slot] + 2 * mixing_s + rent[slot] * stay * outstays
        else:
            continue
        if cost_s < best_s:
            best, best_s = slot, cost_s
    return best
