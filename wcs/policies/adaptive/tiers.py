"""Which aisle and which tier an incoming tote goes to."""

from collections.abc import Sequence
from itertools import islice

from wcs.inventory.load import Load
from wcs.policies.adaptive import prices
from wcs.policies.views import AisleView, ShuttleAisleView, TierView

KIN_SEARCHED = 16


def least_busy_aisle(aisles: Sequence[AisleView], load: Load) -> AisleView:
    """Short queues and even stock. Popular loads go where they are quickest to fetch again."""
    site = aisles[0].site
    popularity = min(site.demand.popularity(load.sku), 4.0)
    twins = islice(site.inventory.by_sku.get(load.sku or "", {}).values(), KIN_SEARCHED)
    holding = {twin.aisle for twin in twins if twin is not load}

    def cost_s(aisle: AisleView) -> float:
        fill = (aisle.rack.occupied + aisle.rack.claimed) / aisle.rack.slots
        queue_s = (aisle.backlog + 1) * aisle.cycle_s / aisle.carriers
        # A SKU spread over aisles can be fetched in parallel, and survives an aisle's trouble.
        crowding = prices.BALANCE * fill + (aisle.id in holding) / 4
        return queue_s + crowding * aisle.cycle_s + (popularity - 1) * aisle.response_s / 4

    return min(aisles, key=cost_s)


def storage_tier(
    aisle: ShuttleAisleView, tiers: list[TierView], lift_tier: int, aboard: list[Load]
) -> TierView:
    """Weigh the lift's tour, the shuttle's next cycles, and each tier's share of the stock."""
    if len(tiers) == 1:
        return tiers[0]
    lift_s, cycle_s, room = aisle.lift_s, aisle.cycle_s, aisle.spec.buffer_capacity
    lift_price = prices.LIFT_DETOUR * (1 + min(aisle.backlog, 12)) / cycle_s
    size, targets, kin = aisle.rack.slots / aisle.spec.tiers, _shares(aisle), _kin(aisle, aboard[0])
    new_tour = aisle.tour_begins
    # Busy shuttles that change tiers are never idle, so every store must be half of a dual cycle.
    pairing = aisle.spec.tier_to_tier and aisle.carrier_load > prices.BUSY

    def cost(tier: TierView) -> float:
        """In shuttle cycles, for each tote."""
        n, rack, queued = tier.number, tier.rack, len(tier.inbound)
        totes = min(len(aboard), room - queued) if new_tour else 1
        if new_tour:
            detour_s = lift_s[1][2] * 2 * (totes < len(aboard))
        else:
            detour_s = lift_s[lift_tier][n] + lift_s[n][1] - lift_s[lift_tier][1]
        shuttle = tier.expected or tier.shuttle
        staffed = shuttle is not None and shuttle.bound_for in (0, n)
        wanted = len(rack.wanted)
        unmatched = max(0, queued + totes - wanted)
        cost = prices.PER_JOB * (queued + (3 * unmatched if pairing else unmatched + wanted))
        if not staffed:
            cost += prices.UNSTAFFED * (1 + (not wanted))
        elif shuttle and not wanted and not queued:
            cost += prices.AWAY * aisle.drive_s[shuttle.column] / cycle_s
        cost += prices.BALANCE * ((rack.occupied + rack.promised) / size - targets[n])
        return cost + lift_price * detour_s - prices.KIN * (n in kin)

    return min(tiers, key=cost)


def _shares(aisle: ShuttleAisleView) -> list[float]:
    """How full each tier should be. Where the lifts are the limit, low tiers take more."""
    tiers = aisle.spec.tiers
    fill = aisle.rack.occupied / aisle.rack.slots
    strain = min(max((aisle.lift_load - 0.85) / 0.1, 0.0), 1.0)
    if not strain or not fill:
        return [fill] * (tiers + 1)
    headroom = min(prices.SKEW / aisle.carrier_load, prices.FULLEST / fill)
    most = fill * (1 + strain * max(headroom - 1, 0.0))
    return [0.0, *(min(max(fill * tiers - most * n, 0.0), most) for n in range(tiers))]


def _kin(aisle: ShuttleAisleView, tote: Load) -> set[int]:
    """Tiers with SKUs that are ordered together with this one: one transfer then serves both."""
    if tote.sku is None or not aisle.spec.tier_to_tier:
        return set()
    site = aisle.site
    return {
        load.tier
        for sku in site.demand.partners(tote.sku)
        for load in islice(site.inventory.by_sku.get(sku, {}).values(), KIN_SEARCHED)
        if load.aisle == aisle.id
    }
