"""Retrieval-lift tours (5.6)."""

from wcs.inventory.load import Load
from wcs.policies.views import ShuttleAisleView, TierView


def closest_pickup(
    aisle: ShuttleAisleView, tiers: list[TierView], lift_tier: int, aboard: list[Load]
) -> TierView:
    """The tote on the nearest tier; the oldest among equals."""
    times = aisle.lift_s[lift_tier]
    return min(tiers, key=lambda tier: (times[tier.number], tier.outbound[0].turn))
