"""Which shuttle changes to which tier."""

from itertools import product

from wcs.policies.adaptive import prices
from wcs.policies.views import ShuttleAisleView, ShuttleView, TierView


def need(aisle: ShuttleAisleView, tier: TierView) -> float:
    """Its jobs, each weighed by its age, so that no tier waits for ever."""
    now_s, patience_s = aisle.site.now_s, prices.PATIENCE * aisle.cycle_s
    wanted, weight = tier.rack.wanted, 0.0
    if wanted:
        oldest = wanted[0].trip
        # Their ages are taken as spread evenly, so that a long list costs no more.
        weight = len(wanted) + (len(wanted) + 1) / 2 * (now_s - oldest.since_s) / patience_s
        if oldest.due_s is not None:
            weight += (
                max(0.0, now_s + prices.DUE_SOON * aisle.cycle_s - oldest.due_s) / aisle.cycle_s
            )
    if tier.inbound:
        age = (now_s - tier.inbound[0].moved_s) / patience_s
        weight += prices.WAITING_STORE * len(tier.inbound) * (1 + age)
    return weight


def idle_transfer(aisle: ShuttleAisleView) -> tuple[ShuttleView, TierView] | None:
    """The neediest tier gets the idle shuttle that can be there first."""
    if len(aisle.changing) >= prices.CHANGING or not (tiers := aisle.unserved()):
        return None
    idle = [s for s in aisle.shuttles if s.idle and not _has_work_ahead(aisle.tier[s.tier])]
    if not idle:
        return None
    now_s = aisle.site.now_s
    lift_tier = aisle.changing[-1].bound_for if aisle.changing else aisle.shuttle_lift_tier
    needs = {tier: need(aisle, tier) for tier in tiers}

    def worth(pair: tuple[ShuttleView, TierView]) -> float:
        shuttle, tier = pair
        takes_s = max(0.0, shuttle.free_s - now_s)
        takes_s += aisle.transfer_s(lift_tier, shuttle.tier, shuttle.column, tier.number)
        return needs[tier] - prices.TRANSFER_CYCLE * takes_s / aisle.cycle_s

    return max(product(idle, tiers), key=worth)


def _has_work_ahead(tier: TierView) -> bool:
    return tier.reachable and (tier.coming is not None or tier.has_work)


def better_elsewhere(aisle: ShuttleAisleView, own: TierView) -> TierView | None:
    """A tier for which a shuttle should leave its own work."""
    if len(aisle.changing) >= prices.CHANGING or not (tiers := aisle.unserved()):
        return None
    if any(shuttle.idle for shuttle in aisle.shuttles) or tiers[0].priority < own.priority:
        return None
    if own.rack.wanted:
        first = own.rack.wanted[0].rank[1]
        behind = [t for t in tiers if t.rack.wanted]
        oldest = min(behind, key=lambda tier: tier.rack.wanted[0].rank, default=None)
        overdue = oldest and first - oldest.rack.wanted[0].rank[1] > prices.OVERDUE * aisle.cycle_s
        return oldest if overdue else None
    # Only stores are left. On a later visit each would be half of a dual cycle.
    best = max(tiers, key=lambda tier: need(aisle, tier))
    staying = need(aisle, own) + prices.WAITING_STORE * (1 + aisle.backlog / aisle.carriers)
    return best if best.rack.wanted and need(aisle, best) > staying else None


def early_transfer(aisle: ShuttleAisleView, shuttle: ShuttleView) -> TierView | None:
    """Transfers are dearest when work is heaviest, so a shuttle stays while it has retrievals."""
    own = aisle.tier[shuttle.tier]
    if not own.rack.wanted and shuttle.column == 0:
        return None  # it can take a store along
    stay = prices.LONG_STAY if own.rack.wanted else 1
    if aisle.site.now_s - shuttle.since_s < stay * aisle.cycle_s:
        return None
    return better_elsewhere(aisle, own)
