"""Tier transfers by P||Cmax-A* (5.6.3 and Appendix III.c, read as its prose has it)."""

import math
from dataclasses import dataclass, replace

from wcs.policies.lanes import NO_LANE
from wcs.policies.published.schedule import Estimate, estimate
from wcs.policies.published.storage import class_slot
from wcs.policies.views import ShuttleAisleView, ShuttleView, TierView
from wcs.site.places import column_of


@dataclass(frozen=True, slots=True)
class Free:
    """Where and when a shuttle will have finished what it has."""

    shuttle: ShuttleView
    tier: int
    column: int
    after_s: float


def allocated_transfer(aisle: ShuttleAisleView) -> tuple[ShuttleView, TierView] | None:
    """The first transfer of the plan whose shuttle has finished its own tier.

    The paper plans a closed set of tasks. Here a busy shuttle may keep getting new ones, so the
    lift does not wait for it.
    """
    if aisle.changing or not (tiers := aisle.unserved()):
        return None
    now_s = aisle.site.now_s
    work = {t.number: estimate(aisle, t, aisle.spec.columns, math.inf) for t in tiers}
    fleet = []
    for shuttle in aisle.shuttles:
        if shuttle.idle:
            fleet.append(Free(shuttle, shuttle.tier, shuttle.column, 0.0))
        elif not shuttle.down and shuttle.free_s >= now_s:
            fleet.append(_when_finished(aisle, shuttle))
    choose = look_ahead if len(fleet) <= len(work) else most_work_closest
    transfer = choose(aisle, fleet, work)
    return (transfer[0].shuttle, aisle.tier[transfer[1]]) if transfer else None


def _when_finished(aisle: ShuttleAisleView, shuttle: ShuttleView) -> Free:
    """After the task in hand, and then the rest of its tier's schedule."""
    tier, column, free_s = aisle.tier[shuttle.tier], shuttle.column, shuttle.free_s
    if tote := shuttle.picking:
        lane = NO_LANE if tote.trip else class_slot(aisle, tier, column, tote, NO_LANE)
        end = 0 if lane == NO_LANE else column_of(lane)
        column, free_s = end, free_s + aisle.drive_s[abs(end - column)] + aisle.handling_s[0]
    own = estimate(aisle, tier, column, free_s)
    return Free(shuttle, shuttle.tier, own.end_column, free_s - aisle.site.now_s + own.makespan_s)


def most_work_closest(
    aisle: ShuttleAisleView, fleet: list[Free], work: dict[int, Estimate]
) -> tuple[Free, int] | None:
    """With shuttles to spare: the tier with most work, and the shuttle that is there soonest."""
    lift, fleet = aisle.shuttle_lift_tier, list(fleet)
    for target in sorted(work, key=lambda tier: -work[tier].makespan_s):
        arrivals_s = [_arrival_s(aisle, lift, 0.0, free, target) for free in fleet]
        free = fleet.pop(arrivals_s.index(min(arrivals_s)))
        if free.shuttle.idle:
            return free, target
    return None


def look_ahead(
    aisle: ShuttleAisleView, fleet: list[Free], work: dict[int, Estimate]
) -> tuple[Free, int] | None:
    """With tiers to spare: share them out, then take the transfer that ends everything soonest."""
    shares = share_out([free.after_s for free in fleet], {t: w.makespan_s for t, w in work.items()})
    owner = {tier: n for n, share in enumerate(shares) for tier in share}

    def makespan_s(first: int) -> float:
        frees, left = list(fleet), set(work)
        lift, lift_s, tier = aisle.shuttle_lift_tier, 0.0, first
        while True:
            lift_s, lift = _arrival_s(aisle, lift, lift_s, frees[owner[tier]], tier), tier
            done_s, column = lift_s + work[tier].makespan_s, work[tier].end_column
            frees[owner[tier]] = replace(
                fleet[owner[tier]], tier=tier, column=column, after_s=done_s
            )
            left.remove(tier)
            if not left:
                return max(free.after_s for free in frees)
            tier = min((_arrival_s(aisle, lift, lift_s, frees[owner[t]], t), t) for t in left)[1]

    best = min((t for t in work if fleet[owner[t]].shuttle.idle), key=makespan_s, default=None)
    return None if best is None else (fleet[owner[best]], best)


def _arrival_s(aisle: ShuttleAisleView, lift: int, lift_s: float, free: Free, target: int) -> float:
    return max(lift_s, free.after_s) + aisle.transfer_s(lift, free.tier, free.column, target)


def share_out(start_s: list[float], work_s: dict[int, float]) -> list[list[int]]:
    """P||Cmax: longest first to the least loaded, then moves and swaps while they help."""
    ends_s = list(start_s)
    shares: list[list[int]] = [[] for _ in start_s]
    for tier in sorted(work_s, key=lambda tier: -work_s[tier]):
        least = ends_s.index(min(ends_s))
        shares[least].append(tier)
        ends_s[least] += work_s[tier]
    while exchange := _better_exchange(shares, ends_s, work_s):
        most, other, given, taken = exchange
        shares[most] = [tier for tier in shares[most] if tier != given] + taken
        shares[other] = [tier for tier in shares[other] if tier not in taken] + [given]
        shift_s = work_s[given] - sum(work_s[tier] for tier in taken)
        ends_s[most] -= shift_s
        ends_s[other] += shift_s
    return shares


def _better_exchange(
    shares: list[list[int]], ends_s: list[float], work_s: dict[int, float]
) -> tuple[int, int, int, list[int]] | None:
    """The busiest shuttle gives a tier away, alone or for smaller ones, to finish sooner."""
    most, *others = sorted(range(len(shares)), key=lambda n: -ends_s[n])
    largest_first = sorted(shares[most], key=lambda tier: -work_s[tier])
    for swapped in largest_first:
        for other in reversed(others):
            taken: list[int] = []
            for tier in sorted(shares[other], key=lambda tier: -work_s[tier]):
                if work_s[tier] + sum(work_s[t] for t in taken) < work_s[swapped]:
                    taken.append(tier)
            options = []
            for given, back in ((largest_first[-1], []), (swapped, taken)):
                shift_s = work_s[given] - sum(work_s[tier] for tier in back)
                options.append((max(ends_s[most] - shift_s, ends_s[other] + shift_s), given, back))
            end_s, given, back = min(options)
            if end_s < ends_s[most] - 1e-9:
                return most, other, given, back
    return None
