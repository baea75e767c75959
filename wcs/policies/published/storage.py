"""Dynamic storage assignment and relocation (5.6.1), and turnover-based storage for cranes."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load
from wcs.policies.lanes import NO_LANE, cheapest, closest_open, twin_slots
from wcs.policies.views import AisleView, CraneAisleView, ShuttleAisleView, SiteView, TierView
from wcs.site.site import Zoning

CLASS_SHARES = (0.1, 0.3)  # class A, and A with B: of the SKUs, and so of the slots


def turnover_rank(site: SiteView, sku: str | None) -> float | None:
    """0 for the fastest mover and 1 for the slowest; None where SKUs are not known."""
    classes = site.classes
    if sku is not None and (classes.a or classes.b):
        a, b = CLASS_SHARES
        return a / 2 if sku in classes.a else (a + b) / 2 if sku in classes.b else (b + 1) / 2
    return site.demand.rank(sku)


@cache
def zone_limits(zoning: Zoning, tiers: int, lanes: int) -> list[list[int]]:
    """By tier number, the lanes at which zones A, B and C begin, and the end (Figure 5.23)."""
    height = (np.arange(tiers)[:, None] + 0.5) / tiers
    length = (np.arange(lanes)[None, :] + 0.5) / lanes
    remoteness = {
        "horizontal": length + 0 * height,
        "vertical": height + length / tiers,
        "radial": np.hypot(height, length),
    }[zoning]
    a, b = ((remoteness <= np.quantile(remoteness, share)).sum(axis=1) for share in CLASS_SHARES)
    return [[], *([0, int(a[n]), int(b[n]), lanes] for n in range(tiers))]


def zone_of(aisle: ShuttleAisleView, tier: int, rank: float | None) -> tuple[int, int]:
    lanes = 2 * aisle.spec.columns
    if rank is None:
        return 0, lanes
    limits = zone_limits(aisle.site.classes.zoning, aisle.spec.tiers, lanes)[tier]
    zone = sum(rank > share for share in CLASS_SHARES)
    return limits[zone], limits[zone + 1]


def emptiest_aisle(aisles: Sequence[AisleView], load: Load) -> AisleView:
    return min(aisles, key=lambda a: (a.rack.occupied + a.rack.claimed) / a.rack.slots)


def emptiest_tier(
    aisle: ShuttleAisleView, tiers: list[TierView], lift_tier: int, aboard: list[Load]
) -> TierView:
    """Among those with a same-SKU lane in the tote's zone; failing that, with room in it."""
    if aboard[0].sku is not None:
        rank = turnover_rank(aisle.site, aboard[0].sku)
        zones = {tier.number: zone_of(aisle, tier.number, rank) for tier in tiers}
        twins = {
            place.tier
            for place in twin_slots(aisle, aboard[0])
            if place.tier in zones and place.lane in range(*zones[place.tier])
        }
        tiers = (
            [tier for tier in tiers if tier.number in twins]
            or [tier for tier in tiers if tier.rack.open_depth[slice(*zones[tier.number])].any()]
            or tiers
        )
    return min(tiers, key=lambda tier: _stock_of(aisle, tier))


def _stock_of(aisle: ShuttleAisleView, tier: TierView) -> int:
    """Totes in it or on their way to it. One that is on its way out no longer counts."""
    aboard = aisle.site.inventory.lines[tier.shuttle.id] if tier.shuttle else []
    return tier.rack.occupied + tier.rack.promised - bool(aboard and aboard[0].trip)


def class_slot(aisle: ShuttleAisleView, tier: TierView, column: int, tote: Load, avoid: int) -> int:
    return class_lane(aisle, tier, tier.rack.open_depth, tote, avoid)


def class_lane(
    aisle: ShuttleAisleView, tier: TierView, open_depth: NDArray[np.int8], tote: Load, avoid: int
) -> int:
    """A same-SKU lane, or the closest open one, in the tote's zone; a full zone overflows."""
    buries = tier.rack.buries
    if tote.sku is not None:
        first, end = zone_of(aisle, tier.number, turnover_rank(aisle.site, tote.sku))
        twins = [
            place.lane
            for place in twin_slots(aisle, tote)
            if place.tier == tier.number and first <= place.lane < end and open_depth[place.lane]
        ]
        lane = min(set(twins) - {avoid}, default=NO_LANE)
        if lane == NO_LANE:
            lane = closest_open(open_depth, buries, first, end, avoid)
        if lane != NO_LANE and not buries[lane]:
            return lane
    return closest_open(open_depth, buries, 0, len(open_depth), avoid)


def turnover_pallet_slot(
    aisle: CraneAisleView, allowed: NDArray[np.bool_], pallet: Load, digging: bool
) -> tuple[int, int]:
    """The faster the SKU moves, the nearer to the infeed; the closest lane if it is not known."""
    if digging:
        return cheapest(aisle.times_from(aisle.tier, aisle.column), allowed)
    rank, nearest_s = turnover_rank(aisle.site, pallet.sku), aisle.home_times_sorted
    aim_s = nearest_s[int((rank or 0.0) * (len(nearest_s) - 1))]
    return cheapest(np.abs(aisle.home_times - aim_s), allowed)
