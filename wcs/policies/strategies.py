"""A strategy is a named set of policies, in six groups that a site may mix."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load
from wcs.inventory.tier import Tier, Wanted
from wcs.policies import baseline, replenishment
from wcs.policies.adaptive import carriers, decanting, picking, reach, tiers, tours
from wcs.policies.adaptive import transfers as planned
from wcs.policies.lanes import NO_LANE, closest_open
from wcs.policies.published import lifts, schedule, storage, transfers
from wcs.policies.replenishment import Outlook, RailJob, Shortfall
from wcs.policies.sequencer.next_job import warm_up_search
from wcs.policies.views import (
    AisleView,
    CraneAisleView,
    OrderView,
    ShuttleAisleView,
    ShuttleView,
    StationView,
    TierView,
)
from wcs.site.places import Place
from wcs.site.site import Site, StrategyName

# From the tiers offered, given the lift's tier and the totes on it.
TierChoice = Callable[[ShuttleAisleView, list[TierView], int, list[Load]], TierView]


@dataclass(frozen=True, slots=True)
class Storage:
    aisle: Callable[[Sequence[AisleView], Load], AisleView]
    tier: TierChoice
    # The lane, given the shuttle's column and a lane to avoid (the one being dug out).
    slot: Callable[[ShuttleAisleView, TierView, int, Load, int], int]
    # The tier and lane, from those allowed, given whether the pallet is only in the way.
    pallet_slot: Callable[[CraneAisleView, NDArray[np.bool_], Load, bool], tuple[int, int]]


@dataclass(frozen=True, slots=True)
class Sequencing:
    """The retrieval to work on next, or None for the first store."""

    shuttle: Callable[[ShuttleAisleView, TierView, ShuttleView, list[Wanted]], Wanted | None]
    crane: Callable[[CraneAisleView, bool, list[Wanted]], Wanted | None]
    # With nothing to do: a load to dig out before its turn; failing that, an end to wait at.
    dig_ahead: Callable[[Tier], Wanted | None] = lambda tier: None
    rest: Callable[[ShuttleAisleView, TierView], Literal["in", "transfer"] | None] = lambda *_: None


@dataclass(frozen=True, slots=True)
class Lifts:
    pickup: TierChoice
    anticipate: bool = False  # an idle lift goes to where its next tote will be


@dataclass(frozen=True, slots=True)
class Transfers:
    # Asked while a shuttle is idle, and again after each transfer that it names.
    idle: Callable[[ShuttleAisleView], tuple[ShuttleView, TierView] | None]
    # A tier for which a shuttle should leave work of its own.
    early: Callable[[ShuttleAisleView, ShuttleView], TierView | None] = lambda *_: None
    anticipate: bool = False  # the lift sets off while the shuttle is still driving to it


@dataclass(frozen=True, slots=True)
class Picking:
    open: Callable[[list[StationView], list[OrderView]], tuple[StationView, OrderView]]
    call_for: Callable[[list[OrderView]], OrderView]  # whose tote a station calls next
    fetch_cost_s: Callable[[AisleView, Load, Place, int], float]


@dataclass(frozen=True, slots=True)
class Replenishment:
    # The units to decant of each SKU that is short.
    units: Callable[[Sequence[Shortfall], Outlook], list[int]]
    rail_job: Callable[[list[RailJob]], RailJob]
    pick_meanwhile: bool = False  # or a wave is picked only when all of it has been decanted


@dataclass(frozen=True, slots=True)
class Strategy:
    storage: Storage
    sequencing: Sequencing
    lifts: Lifts
    transfers: Transfers
    picking: Picking
    replenishment: Replenishment


BASELINE = Strategy(
    Storage(
        baseline.random_aisle,
        baseline.random_tier,
        baseline.closest_slot,
        baseline.random_pallet_slot,
    ),
    Sequencing(baseline.dual_cycle, baseline.crane_dual_cycle),
    Lifts(baseline.oldest_pickup),
    Transfers(baseline.oldest_transfer),
    Picking(baseline.first_order, baseline.first_to_call, baseline.fetch_cost_s),
    Replenishment(replenishment.by_need, replenishment.oldest_pallet),
)

PUBLISHED = Strategy(
    Storage(
        storage.emptiest_aisle,
        storage.emptiest_tier,
        storage.class_slot,
        storage.turnover_pallet_slot,
    ),
    Sequencing(schedule.scheduled_job, baseline.crane_dual_cycle),
    Lifts(lifts.closest_pickup),
    Transfers(transfers.allocated_transfer),
    BASELINE.picking,
    Replenishment(replenishment.by_share, replenishment.oldest_pallet),
)

ADAPTIVE = Strategy(
    Storage(
        tiers.least_busy_aisle, tiers.storage_tier, carriers.shuttle_slot, carriers.pallet_slot
    ),
    Sequencing(
        carriers.shuttle_job, carriers.crane_job, carriers.buried_for_later, carriers.shuttle_rest
    ),
    Lifts(tours.tour_pickup, anticipate=True),
    Transfers(planned.idle_transfer, planned.early_transfer, anticipate=True),
    Picking(picking.best_fit, picking.shortest_first, picking.fetch_cost_s),
    Replenishment(decanting.per_sku, decanting.nearest_pallet, pick_meanwhile=True),
)

STRATEGIES: dict[StrategyName, Strategy] = {
    "baseline": BASELINE,
    "published": PUBLISHED,
    "adaptive": ADAPTIVE,
}


def strategy_of(site: Site) -> Strategy:
    mixed = {group: getattr(STRATEGIES[name], group) for group, name in site.policies if name}
    return replace(STRATEGIES[site.strategy], **mixed)


def warm_up(strategy: Strategy) -> None:
    """Compile or load the searches now, so that no decision waits for it."""
    closest_open(np.zeros(1, np.int8), np.zeros(1, np.bool_), 0, 1, NO_LANE)
    if strategy.sequencing is PUBLISHED.sequencing or strategy.transfers is PUBLISHED.transfers:
        schedule.look_ahead(np.zeros((0, 5)), np.zeros(1), 0, 0)
    if is_sequenced(strategy):
        reach.warm_up_posing()
        warm_up_search()


def is_sequenced(strategy: Strategy) -> bool:
    return strategy.sequencing is ADAPTIVE.sequencing or strategy.storage is ADAPTIVE.storage
