"""Which shuttle changes to which tier."""

from wcs.policies.adaptive.prices import PRICES
from wcs.policies.views import ShuttleAisleView, ShuttleView, TierView


def need(aisle: ShuttleAisleView, tier: TierView) -> float:
    """Its jobs, each weighed by its age, so that no tier waits for ever."""
    now_s, patience_s = aisle.site.now_s, PRICES.transfer_age * aisle.cycle_s
    wanted, weight = tier.rack.wanted, 0.0
    if wanted:
        oldest = wanted[0].trip
        # Their ages are taken as spread evenly, so that a long list costs no more.
        weight = len(wanted) + (len(wanted) + 1) / 2 * (now_s - oldest.since_s) / patience_s
        if oldest.due_s is not None:
            weight += max(0.0, now_s + 4 * aisle.cycle_s - oldest.due_s) / aisle.cycle_s
    if tier.inbound:
        age = (now_s - tier.inbound[0].moved_s) / patience_s
        weight += PRICES.transfer_store * len(tier.inbound) * (1 + age)
    return weight


def idle_transfer(aisle: ShuttleAisleView) -> tuple[ShuttleView, TierView] | None:
    """The neediest tier gets the idle shuttle that can be there first."""
    if len(aisle.changing) >= PRICES.changing or not (tiers := aisle.unserved()):
        return None
    idle = [s for s in aisle.shuttles if s.idle and not _has_work_ahead(aisle.tier[s.tier])]
    if not idle:
        return None
    now_s = aisle.site.now_s
    lift_tier = aisle.changing[-1].bound_for if aisle.changing else aisle.shuttle_lift_tier
    _, _, shuttle, tier = max(
        (
            weight
            - PRICES.transfer_ride
            * (
                max(0.0, s.free_s - now_s) + aisle.transfer_s(lift_tier, s.tier, s.column, t.number)
            ),
            (s.tier, t.number),
            s,
            t,
        )
        for t, weight in [(t, need(aisle, t)) for t in tiers]
        for s in idle
    )
    return shuttle, tier


def _has_work_ahead(tier: TierView) -> bool:
    return tier.reachable and (tier.coming is not None or tier.has_work)


def better_elsewhere(aisle: ShuttleAisleView, own: TierView) -> TierView | None:
    """A tier for which a shuttle should leave its own work."""
    if len(aisle.changing) >= PRICES.changing or not (tiers := aisle.unserved()):
        return None
    if any(shuttle.idle for shuttle in aisle.shuttles) or tiers[0].priority < own.priority:
        return None
    if own.rack.wanted:
        first = own.rack.wanted[0].rank[1]
        behind = [t for t in tiers if t.rack.wanted]
        oldest = min(behind, key=lambda tier: tier.rack.wanted[0].rank, default=None)
        overdue = oldest and first - oldest.rack.wanted[0].rank[1] > PRICES.overdue * aisle.cycle_s
        return oldest if overdue else None
    # Only stores are left. On a later visit each would be half of a dual cycle.
    best = max(tiers, key=lambda tier: need(aisle, tier))
    staying = need(aisle, own) + PRICES.leave * (1 + aisle.backlog / aisle.carriers)
    return best if best.rack.wanted and need(aisle, best) > staying else None


def early_transfer(aisle: ShuttleAisleView, shuttle: ShuttleView) -> TierView | None:
    own = aisle.tier[shuttle.tier]
    if not own.rack.wanted and (shuttle.column == 0 or shuttle.since_s == aisle.site.now_s):
        return None  # it can take a store along, or has only just come for these
    if aisle.site.now_s - shuttle.since_s < aisle.cycle_s:
        return None
    return better_elsewhere(aisle, own)
