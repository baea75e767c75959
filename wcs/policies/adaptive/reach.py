"""Puts what a shuttle or a crane has to do into the form that the compiled search takes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load
from wcs.inventory.tier import Wanted
from wcs.policies.adaptive import prices, slots
from wcs.policies.adaptive.jobs import FETCH, PUT_AWAY, Row, first_job, pose
from wcs.policies.lanes import NO_LANE, twin_slots
from wcs.policies.sequencer.search import LIVE_BUDGET
from wcs.policies.views import (
    AisleView,
    CraneAisleView,
    ShuttleAisleView,
    TierView,
    Times,
)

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
        bury_s = prices.BURY * aisle.dig_s * 2 / (1 + popularity)
        deep_s = aisle.handling_s[2] - aisle.handling_s[1]
        rent = prices.RENT / popularity
        return slots.price_spots(
            self.open_depth,
            self.buries,
            self.home_s,
            deep_s,
            bury_s,
            self.edge_s,
            rent,
            prices.SCARCITY * aisle.drive_s[1],
            prices.NEAR_LANES,
        )


def tier_reach(aisle: ShuttleAisleView, tier: TierView) -> Reach:
    n, columns = tier.number, aisle.spec.columns
    needed = (tier.rack.occupied + tier.rack.promised) / (2 * aisle.spec.depth * prices.DENSITY)
    edge = min(columns, int(needed) + 1)
    rest = columns if aisle.spec.tier_to_tier else edge // 3
    open_depth, buries = aisle.rack.open_depth[n : n + 1], aisle.rack.buries[n : n + 1]
    return Reach(
        aisle, open_depth, buries, aisle.home_times, _LEVEL, 0, aisle.drive_s[edge], (0, rest)
    )


def crane_reach(aisle: CraneAisleView, open_depth: NDArray[np.int8]) -> Reach:
    nearest_s = aisle.home_times_sorted
    needed = int(aisle.rack.occupied / (aisle.spec.depth * prices.DENSITY))
    edge_s = float(nearest_s[min(needed, len(nearest_s) - 1)])
    home_s, hoist_s = aisle.home_times, aisle.hoist_times
    return Reach(aisle, open_depth, aisle.rack.buries, home_s, hoist_s, 1, edge_s, (1, 0))


def work_rows(
    reach: Reach, stores: list[float], wanted: list[Wanted], fetch_ready_s: float
) -> tuple[list[Row], list[Wanted | None]]:
    """A row for each store (given by its ready time), blocker and retrieval; and what it serves."""
    aisle, home = reach.aisle, reach.home
    now_s, handling_s = aisle.site.now_s, aisle.handling_s
    weight = prices.STORE_WEIGHT * (1 + min(aisle.backlog / aisle.carriers / 4, 1.0))
    rows: list[Row] = [
        (PUT_AWAY, home, 0, NO_LANE, 2 * handling_s[0], ready_s, math.inf, weight, n - 1, -1)
        for n, ready_s in enumerate(stores)
    ]
    serves: list[Wanted | None] = [None] * len(rows)
    fetches: dict[str, int] = {}  # by load
    patience_s = prices.PATIENCE * aisle.cycle_s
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
    entries = sorted(wanted[: prices.RETRIEVALS_SEEN], key=lambda entry: entry.place.depth)
    for entry in entries:  # it grows, so that a chain is followed
        if len(entries) >= prices.RETRIEVALS_SEEN + 2:
            break
        for follower in aisle.site.inventory.followers(entry.load)[:2]:
            tier = aisle.rack.tier[follower.tier]
            same_carrier = follower.tier == entry.place.tier or aisle.rack.spec.holds == "pallet"
            if same_carrier and (later := tier.later.get(follower)) and tier.can_reach(later.place):
                entries.append(later)
    return entries


def first_row(reach: Reach, rows: list[Row], spots: Times, at: Spot, carrying: int | None) -> int:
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
        0.2 + load / (1 - load),
        prices.LATE_WEIGHT,
        LIVE_BUDGET,
    )


def lane_for(
    reach: Reach, rows: list[Row], at: Spot, load: Load, avoid: int, tier: int
) -> tuple[int, int]:
    """The row and lane for the load on board, on the way to the job that should follow."""
    aisle = reach.aisle
    spots = reach.spots()
    to = reach.rest
    if rows and len(spots):
        row = rows[first_row(reach, rows, spots, at, avoid) if len(rows) > 1 else 0]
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


def warm_up_posing() -> None:
    """Compile or load all that comes before the sequencer."""
    one, holes = np.zeros((1, 1)), np.ones((1, 1), np.int8)
    spots = slots.price_spots(holes, np.zeros((1, 1), np.bool_), one, 0.0, 0.0, 0.0, 0.0, 0.0, 0)
    slots.best_spot(spots, np.zeros(2), one, 0, 0, NO_LANE, 0, 0)
    work = np.array([(FETCH, 0, 1, NO_LANE, 0, 0, math.inf, 1, -1, -1)] * 3, np.float64)
    setup, jobs, after = np.empty((2, 2)), np.empty((1, 4)), np.zeros(1, np.int64)
    pose(work, spots, np.zeros(2), one, 0, False, setup, jobs, after)
