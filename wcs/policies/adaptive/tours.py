"""Retrieval-lift tours, and where the tote lifts wait."""

from wcs.inventory.load import Load
from wcs.policies.adaptive import prices
from wcs.policies.views import ShuttleAisleView, TierView


def tour_pickup(
    aisle: ShuttleAisleView, tiers: list[TierView], lift_tier: int, aboard: list[Load]
) -> TierView:
    """The next stop of the tour that best trades wasted travel against the age of its totes.

    Every tote needs its share of a trip to its tier and back, so only travel beyond that is waste.
    It delays each tote that is waiting.
    """
    if len(tiers) == 1:
        return tiers[0]
    lift_s, now_s, spec = aisle.lift_s, aisle.site.now_s, aisle.spec
    capacity, down_s = spec.tote_lift.capacity, aisle.lift_s[1]
    seats = capacity - len(aboard)
    waste_price = prices.TOUR_WASTE * sum([len(tier.outbound) for tier in tiers])
    numbers = [tier.number for tier in tiers]

    def worth_s(tier: TierView) -> float:
        n, totes = tier.number, min(seats, len(tier.outbound))
        travel_s, needed_s = lift_s[lift_tier][n] + down_s[n], 2 * down_s[n] * totes / capacity
        if totes < seats:  # the tour goes on to the tier that wastes least
            travel_s += (
                min([lift_s[n][m] + down_s[m] * (1 - 2 / capacity) for m in numbers if m != n])
                - down_s[n]
            )
        trip = tier.outbound[0].trip
        age_s = now_s - (trip.since_s if trip else tier.outbound[0].moved_s)
        if trip and trip.due_s is not None:
            age_s += max(0.0, now_s + prices.DUE_SOON * aisle.cycle_s - trip.due_s)
        # A full buffer holds up its shuttle.
        full = len(tier.outbound) >= spec.buffer_capacity
        return age_s + prices.DUE_SOON * aisle.cycle_s * full - waste_price * (travel_s - needed_s)

    # Totes asked for at once are equally old: the top tiers would wait until the others were empty.
    return max(tiers, key=lambda tier: (worth_s(tier), -tier.outbound[0].moved_s))
