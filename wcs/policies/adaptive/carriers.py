"""What a shuttle or a crane does next, and where it puts a load."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load
from wcs.inventory.tier import Tier, Wanted
from wcs.policies.adaptive import prices
from wcs.policies.adaptive.jobs import Row
from wcs.policies.adaptive.reach import (
    Reach,
    crane_reach,
    first_row,
    lane_for,
    tier_reach,
    work_rows,
)
from wcs.policies.adaptive.transfers import better_elsewhere
from wcs.policies.lanes import NO_LANE
from wcs.policies.views import (
    AisleView,
    CraneAisleView,
    ShuttleAisleView,
    ShuttleView,
    TierView,
)


def _tier_work(
    reach: Reach, aisle: ShuttleAisleView, tier: TierView, wanted: list[Wanted]
) -> tuple[list[Row], list[Wanted | None]]:
    stores = [0.0] * len(tier.inbound)
    if tier.coming:
        stores.append(tier.coming_s - aisle.site.now_s)
    full = len(tier.outbound) >= aisle.spec.buffer_capacity
    return work_rows(
        reach, stores[: prices.STORES_SEEN], wanted, aisle.cycle_s / 2 if full else 0.0
    )


def _must_pair(aisle: AisleView, wanted: list[Wanted]) -> bool:
    """When busy, never leave home empty: a search that ends at its horizon would put it off."""
    due_s = wanted[0].trip.due_s
    if wanted[0].trip.priority > 0 or (
        due_s is not None and due_s < aisle.site.now_s + prices.DUE_SOON * aisle.cycle_s
    ):
        return False
    return aisle.carrier_load > prices.BUSY or aisle.backlog > 2 * aisle.carriers


def shuttle_job(
    aisle: ShuttleAisleView, tier: TierView, shuttle: ShuttleView, wanted: list[Wanted]
) -> Wanted | None:
    if not wanted or (len(wanted) == 1 and not tier.inbound and not tier.coming):
        return wanted[0] if wanted else None
    if tier.inbound and not shuttle.column and _must_pair(aisle, wanted):
        return None
    reach = tier_reach(aisle, tier)
    rows, serves = _tier_work(reach, aisle, tier, wanted)
    return serves[first_row(reach, rows, reach.spots(), (0, shuttle.column), None)]


def shuttle_slot(
    aisle: ShuttleAisleView, tier: TierView, column: int, tote: Load, avoid: int
) -> int:
    reach, wanted = tier_reach(aisle, tier), tier.rack.fetchable(prices.RETRIEVALS_SEEN)
    leaving = not wanted and aisle.spec.tier_to_tier and better_elsewhere(aisle, tier) is not None
    rows = [] if leaving else _tier_work(reach, aisle, tier, wanted)[0]
    return lane_for(reach, rows, (0, column), tote, avoid, tier.number)[1]


def shuttle_rest(aisle: ShuttleAisleView, tier: TierView) -> Literal["in", "transfer"] | None:
    """Where there are fewer shuttles than tiers, the next job is most likely on another."""
    if tier.coming:
        return "in"
    return "transfer" if aisle.spec.tier_to_tier else None


def buried_for_later(tier: Tier) -> Wanted | None:
    """A load that is waiting its turn, and could be dug out meanwhile."""
    for entry in tier.later.values():
        blocker = tier.blocker_of(entry.place)
        if blocker and not blocker.trip and tier.can_reach(entry.place):
            harmless = (tier.open_depth > 0) & ~tier.buries
            return entry if harmless.any() else None
    return None


def crane_job(aisle: CraneAisleView, can_store: bool, wanted: list[Wanted]) -> Wanted | None:
    if not wanted or (len(wanted) == 1 and not can_store):
        return wanted[0] if wanted else None
    if can_store and not aisle.column and _must_pair(aisle, wanted):
        return None
    reach = crane_reach(aisle, aisle.rack.open_depth)
    stores = [0.0] * min(len(aisle.infeed), prices.STORES_SEEN) if can_store else []
    rows, serves = work_rows(reach, stores, wanted, 0.0)
    return serves[first_row(reach, rows, reach.spots(), (aisle.tier, aisle.column), None)]


def pallet_slot(
    aisle: CraneAisleView, allowed: NDArray[np.bool_], pallet: Load, digging: bool
) -> tuple[int, int]:
    reach = crane_reach(aisle, aisle.rack.open_depth * allowed)
    rows, _ = work_rows(
        reach, [0.0] * min(len(aisle.infeed), prices.STORES_SEEN), aisle.fetchable(), 0.0
    )
    return lane_for(reach, rows, (aisle.tier, aisle.column), pallet, NO_LANE, 0)
