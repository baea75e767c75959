"""What a shuttle or a crane does next, and where it puts a load."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load
from wcs.inventory.tier import Tier, Wanted
from wcs.policies.adaptive import slots
from wcs.policies.adaptive.jobs import FETCH, PUT_AWAY, Row, first_job
from wcs.policies.adaptive.prices import PRICES
from wcs.policies.lanes import NO_LANE, twin_slots
from wcs.policies.sequencer.search import LIVE_BUDGET
from wcs.policies.views import (
    AisleView,
    CraneAisleView,
    ShuttleAisleView,
    ShuttleView,
    TierView,
    Times,
)

STORES_SEEN = 3
LATE_WEIGHT = 20.0  # a second past a due time, against a second of anyone's wait
POPULARITY_RANGE = (0.5, 4.0)
_LEVEL = np.zeros((1, 1))  # a shuttle does not hoist
Spot = tuple[int, int]  # a row of the carrier's racking, and a column


class Reach(NamedTuple):
    """The part of a rack that one carrier serves. A shuttle's has the one row 0."""

    aisle: AisleView
    open_depth: NDArray[np.int8]
    buries: NDArray[np.bool_]
    home_s: Times
    hoist_s: Times
    home: int  # the row of its infeed and outfeed
    edge_s: float  # how far from home the stock needs to reach
    rest: Spot  # where it should end up

    def spots(self, popularity: float = 1.0) -> Times:
        aisle = self.aisle
        # The load behind comes out first as often as it is the more popular.
        bury_s = PRICES.bury * aisle.dig_s * 2 / (1 + popularity)
        deep_s = aisle.handling_s[2] - aisle.handling_s[1]
        rent = PRICES.rent / popularity
        return slots.price_spots(
            self.open_depth, self.buries, self.home_s, deep_s, bury_s, self.edge_s, rent
        )


def _tier_reach(aisle: ShuttleAisleView, tier: TierView) -> Reach:
    n, columns = tier.number, aisle.spec.columns
    needed = (tier.rack.occupied + tier.rack.promised) / (2 * aisle.spec.depth * PRICES.density)
    edge = min(columns, int(needed) + 1)
    rest = columns if aisle.spec.tier_to_tier else edge // 3
    open_depth, buries = aisle.rack.open_depth[n : n + 1], aisle.rack.buries[n : n + 1]
    return Reach(
        aisle, open_depth, buries, aisle.home_times, _LEVEL, 0, aisle.drive_s[edge], (0, rest)
    )


def _crane_reach(aisle: CraneAisleView, open_depth: NDArray[np.int8]) -> Reach:
    nearest_s = aisle.home_times_sorted
    needed = int(aisle.rack.occupied / (aisle.spec.depth * PRICES.density))
    edge_s = float(nearest_s[min(needed, len(nearest_s) - 1)])
    home_s, hoist_s = aisle.home_times, aisle.hoist_times
    return Reach(aisle, open_depth, aisle.rack.buries, home_s, hoist_s, 1, edge_s, (1, 0))


def _work(
    reach: Reach, stores: list[float], wanted: list[Wanted], fetch_ready_s: float
) -> tuple[list[Row], list[Wanted | None]]:
    """A row for each store (given by its ready time), blocker and retrieval; and what it serves."""
    aisle, home = reach.aisle, reach.home
    now_s, handling_s = aisle.site.now_s, aisle.handling_s
    weight = PRICES.store_weight + PRICES.backlog_weight * aisle.backlog / aisle.carriers
    rows: list[Row] = [
        (PUT_AWAY, home, 0, NO_LANE, 2 * handling_s[0], ready_s, math.inf, weight, n - 1, -1)
        for n, ready_s in enumerate(stores)
    ]
    serves: list[Wanted | None] = [None] * len(rows)
    fetches: dict[str, int] = {}  # by load
    patience_s = PRICES.patience * aisle.cycle_s
    for entry in _in_a_possible_order(aisle, wanted):
        place, trip = entry.place, entry.trip
        row, before = place.tier * home, -1
        blocker = aisle.rack.tier[place.tier].blocker_of(place)
        if blocker and (before := fetches.get(blocker.id, -1)) < 0:
            before = len(rows)
            moving_s = 2 * handling_s[1]
            rows.append((PUT_AWAY, row, place.column, place.lane, moving_s, 0, math.inf, 0, -1, -1))
            serves.append(entry)
        due_s = math.inf if trip.due_s is None else trip.due_s - now_s - aisle.cycle_s / 2
        urgency = 1 + (now_s - trip.since_s) / patience_s
        takes_s, first = handling_s[place.depth] + handling_s[0], fetches.get(trip.after or "", -1)
        fetches[entry.load.id] = len(rows)
        rows.append(
            (
                FETCH,
                row,
                place.column,
                NO_LANE,
                takes_s,
                fetch_ready_s,
                due_s,
                urgency,
                before,
                first,
            )
        )
        serves.append(entry)
    return rows, serves


def _in_a_possible_order(aisle: AisleView, wanted: list[Wanted]) -> list[Wanted]:
    """Fronts before the loads behind them; then those that must come after one of these."""
    entries = sorted(wanted[: PRICES.window], key=lambda entry: entry.place.depth)
    for entry in entries:  # it grows, so that a chain is followed
        if len(entries) >= PRICES.window + 2:
            break
        for follower in aisle.site.inventory.followers(entry.load)[:2]:
            tier = aisle.rack.tier[follower.tier]
            same_carrier = follower.tier == entry.place.tier or aisle.rack.spec.holds == "pallet"
            if same_carrier and (later := tier.later.get(follower)) and _can_dig(tier, later):
                entries.append(later)
    return entries


def _can_dig(tier: Tier, entry: Wanted) -> bool:
    return not tier.is_blocked(entry.place) and not tier.is_walled_in(entry.place)


def _first(reach: Reach, rows: list[Row], spots: Times, at: Spot, carrying: int | None) -> int:
    """`carrying` is None, or the lane that the load on board must not go to."""
    aisle, avoid = reach.aisle, NO_LANE if carrying is None else carrying
    ends = [(0, *reach.rest, 0, 0, 0, 0, 0, 0, 0), (0, *at, avoid, 0, 0, 0, 0, 0, 0)]
    # Time taken now also delays those who are yet to come, the more so the busier it is.
    load = min(aisle.carrier_load, 0.9)
    return first_job(
        np.array([*rows, *ends], np.float64),
        spots,
        aisle.drive_times,
        reach.hoist_s,
        reach.home,
        carrying is not None,
        0.2 + PRICES.future * load / (1 - load),
        LATE_WEIGHT,
        LIVE_BUDGET,
    )


def _put_away(
    reach: Reach, rows: list[Row], at: Spot, load: Load, avoid: int, tier: int
) -> tuple[int, int]:
    """The row and lane for the load on board, on the way to the job that should follow."""
    aisle = reach.aisle
    spots = reach.spots()
    to = reach.rest
    if rows and len(spots):
        row = rows[_first(reach, rows, spots, at, avoid) if len(rows) > 1 else 0]
        to = row[1], row[2]
    if load.sku is not None:
        spots = _spots_for(reach, load, tier)
    best, _ = slots.best_spot(spots, aisle.drive_times, reach.hoist_s, *at, avoid, *to)
    if best < 0:
        return 0, NO_LANE
    return int(spots[best, slots.TIER]), int(spots[best, slots.LANE])


def _spots_for(reach: Reach, load: Load, tier: int) -> Times:
    """A popular load is drawn forward, and hides nothing that its own SKU cannot replace."""
    aisle, (least, most) = reach.aisle, POPULARITY_RANGE
    spots = reach.spots(min(max(aisle.site.demand.popularity(load.sku), least), most))
    for twin in twin_slots(aisle, load):
        if reach.home or twin.tier == tier:
            row = twin.tier * reach.home
            same = (spots[:, slots.TIER] == row) & (spots[:, slots.LANE] == twin.lane)
            spots[same, slots.COST] -= aisle.dig_s / 2
    return spots


def _tier_work(
    reach: Reach, aisle: ShuttleAisleView, tier: TierView, wanted: list[Wanted]
) -> tuple[list[Row], list[Wanted | None]]:
    stores = [0.0] * len(tier.inbound)
    if tier.coming:
        stores.append(tier.coming_s - aisle.site.now_s)
    full = len(tier.outbound) >= aisle.spec.buffer_capacity
    return _work(reach, stores[:STORES_SEEN], wanted, aisle.cycle_s / 2 if full else 0.0)


def shuttle_job(
    aisle: ShuttleAisleView, tier: TierView, shuttle: ShuttleView, wanted: list[Wanted]
) -> Wanted | None:
    if not wanted or (len(wanted) == 1 and not tier.inbound and not tier.coming):
        return wanted[0] if wanted else None
    reach = _tier_reach(aisle, tier)
    rows, serves = _tier_work(reach, aisle, tier, wanted)
    return serves[_first(reach, rows, reach.spots(), (0, shuttle.column), None)]


def shuttle_slot(
    aisle: ShuttleAisleView, tier: TierView, column: int, tote: Load, avoid: int
) -> int:
    reach, wanted = _tier_reach(aisle, tier), tier.rack.fetchable(PRICES.window)
    leaving = (
        not wanted
        and tier.shuttle is not None
        and aisle.spec.tier_to_tier
        and _should_go(aisle, tier)
    )
    rows = [] if leaving else _tier_work(reach, aisle, tier, wanted)[0]
    return _put_away(reach, rows, (0, column), tote, avoid, tier.number)[1]


def _should_go(aisle: ShuttleAisleView, tier: TierView) -> bool:
    from wcs.policies.adaptive.transfers import better_elsewhere

    return better_elsewhere(aisle, tier) is not None


def shuttle_rest(aisle: ShuttleAisleView, tier: TierView, shuttle: ShuttleView) -> int | None:
    """Where there are fewer shuttles than tiers, the next job is most likely on another."""
    if tier.coming:
        return 0
    if aisle.spec.tier_to_tier:
        return aisle.spec.columns
    column = int(PRICES.park * aisle.spec.columns)
    return column if shuttle.column < column / 2 else None


def buried_for_later(tier: Tier) -> Wanted | None:
    """A load that is waiting its turn, and could be dug out meanwhile."""
    for entry in tier.later.values():
        blocker = tier.blocker_of(entry.place)
        if blocker and not blocker.trip and _can_dig(tier, entry):
            harmless = (tier.open_depth > 0) & ~tier.buries
            return entry if harmless.any() else None
    return None


def crane_job(aisle: CraneAisleView, can_store: bool, wanted: list[Wanted]) -> Wanted | None:
    if not wanted or (len(wanted) == 1 and not can_store):
        return wanted[0] if wanted else None
    reach = _crane_reach(aisle, aisle.rack.open_depth)
    stores = [0.0] * min(len(aisle.infeed), STORES_SEEN) if can_store else []
    rows, serves = _work(reach, stores, wanted, 0.0)
    return serves[_first(reach, rows, reach.spots(), (aisle.tier, aisle.column), None)]


def pallet_slot(
    aisle: CraneAisleView, allowed: NDArray[np.bool_], pallet: Load, digging: bool
) -> tuple[int, int]:
    reach = _crane_reach(aisle, aisle.rack.open_depth * allowed)
    rows, _ = _work(reach, [0.0] * min(len(aisle.infeed), STORES_SEEN), aisle.fetchable(), 0.0)
    return _put_away(reach, rows, (aisle.tier, aisle.column), pallet, NO_LANE, 0)
