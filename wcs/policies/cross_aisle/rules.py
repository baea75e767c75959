"""A block's own policies under each strategy. They follow the groups that a site may mix."""

from collections.abc import Callable
from dataclasses import dataclass

from wcs.inventory.load import Load
from wcs.policies.cross_aisle import balancing, first_come, sequencing, slots
from wcs.policies.cross_aisle.views import BlockView, Buffer, Crossing, Home, PairView
from wcs.policies.sequencer.next_job import warm_up_search
from wcs.policies.views import ShuttleAisleView, TierView
from wcs.site.site import Site, StrategyName


@dataclass(frozen=True, slots=True)
class Rules:
    entrance: Callable[[BlockView, list[PairView]], PairView]
    # For the first tote on a storage lift, given the lift's tier.
    home: Callable[[BlockView, PairView, int, Load, list[Home]], Home]
    # These two are given the aisle or the pair of lifts at which the cross shuttle stands.
    crossing: Callable[[BlockView, str, list[Crossing]], Crossing]
    target: Callable[[BlockView, str, Load, list[Buffer]], Buffer]
    # In place of the strategy's own choice of a lane.
    slot: Callable[[ShuttleAisleView, TierView, int, Load, int], int] | None = None


FIRST_COME = Rules(
    first_come.random_entrance,
    first_come.random_home,
    first_come.oldest_crossing,
    first_come.any_target,
)
ADAPTIVE = Rules(
    balancing.idlest_entrance,
    balancing.cheapest_home,
    sequencing.sequenced_crossing,
    balancing.cheapest_target,
    slots.slot_by_demand,
)
RULES: dict[StrategyName, Rules] = {
    "baseline": FIRST_COME,
    "published": FIRST_COME,
    "adaptive": ADAPTIVE,
}


def rules_of(site: Site) -> Rules:
    """Ready to use: the search is compiled or loaded."""
    mixed = site.policies
    storage, order, lifts = (
        RULES[name or site.strategy] for name in (mixed.storage, mixed.sequencing, mixed.lifts)
    )
    if order is ADAPTIVE:
        warm_up_search()
    return Rules(lifts.entrance, storage.home, order.crossing, lifts.target, storage.slot)
