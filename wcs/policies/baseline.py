"""The rules that the queueing model assumes: chapter 4 of Li's dissertation."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load
from wcs.inventory.tier import Wanted
from wcs.policies.lanes import cheapest, closest_open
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


def random_aisle(aisles: Sequence[AisleView], load: Load) -> AisleView:
    """Every free slot is as likely as any other."""
    room = [max(1, a.rack.slots - a.rack.occupied - a.rack.claimed) for a in aisles]
    return aisles[0].site.rng.choices(aisles, room)[0]


def random_tier(
    aisle: ShuttleAisleView, tiers: list[TierView], lift_tier: int, aboard: list[Load]
) -> TierView:
    """Every free slot is as likely as any other."""
    return aisle.site.rng.choices(tiers, [t.rack.free - t.rack.promised for t in tiers])[0]


def closest_slot(
    aisle: ShuttleAisleView, tier: TierView, column: int, tote: Load, avoid: int
) -> int:
    rack = tier.rack
    return closest_open(rack.open_depth, rack.buries, 0, len(rack.front), avoid)


def dual_cycle(
    aisle: ShuttleAisleView, tier: TierView, shuttle: ShuttleView, wanted: list[Wanted]
) -> Wanted | None:
    """Stores and retrievals by turns, each first come, first served."""
    return None if tier.inbound and not (wanted and shuttle.stored_last) else wanted[0]


def oldest_pickup(
    aisle: ShuttleAisleView, tiers: list[TierView], lift_tier: int, aboard: list[Load]
) -> TierView:
    return min(tiers, key=lambda tier: tier.outbound[0].turn)


def oldest_transfer(aisle: ShuttleAisleView) -> tuple[ShuttleView, TierView] | None:
    """One transfer at a time, first come, first served: the model does not choose by distance."""
    if aisle.changing or not (tiers := aisle.unserved()):
        return None
    idle = (shuttle for shuttle in aisle.shuttles if shuttle.idle)
    return min(idle, key=lambda shuttle: shuttle.free_s), min(tiers, key=waiting_since_s)


def waiting_since_s(tier: TierView) -> float:
    since = [entry.trip.since_s for entry in tier.rack.wanted[:1]]
    return min(since + [tote.moved_s for tote in tier.inbound[:1]])


def random_pallet_slot(
    aisle: CraneAisleView, allowed: NDArray[np.bool_], pallet: Load, digging: bool
) -> tuple[int, int]:
    """Any open lane for a new pallet; the nearest for one that is in the way."""
    if digging:
        return cheapest(aisle.times_from(aisle.tier, aisle.column), allowed)
    lanes = np.flatnonzero(allowed)
    return divmod(int(lanes[aisle.site.rng.randrange(len(lanes))]), len(allowed[0]))


def crane_dual_cycle(aisle: CraneAisleView, can_store: bool, wanted: list[Wanted]) -> Wanted | None:
    return None if can_store and not (wanted and aisle.stored_last) else wanted[0]


def first_order(
    stations: list[StationView], orders: list[OrderView]
) -> tuple[StationView, OrderView]:
    """The first order in line goes to the station with the fewest open."""
    return min(stations, key=lambda station: len(station.orders)), orders[0]


def first_to_call(orders: list[OrderView]) -> OrderView:
    return min(orders, key=lambda order: order.rank)


def fetch_cost_s(aisle: AisleView, load: Load, place: Place, units: int) -> float:
    """A load that has too few of the units wanted is charged for the further trips."""
    trips = -(-units // load.quantity) if units and load.quantity else 1
    return trips * one_fetch_s(aisle, place)


def one_fetch_s(aisle: AisleView, place: Place) -> float:
    """Travel and handling, and digging if it is behind another load."""
    cost_s = aisle.fetch_s(place.tier, place.column, place.depth)
    if aisle.rack.tier[place.tier].blocker_of(place):
        cost_s += aisle.dig_s
    return cost_s
