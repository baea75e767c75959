"""Which lift, tier and aisle a tote takes, so that the slowest fleet does the least."""

from wcs.inventory.load import Load
from wcs.policies.cross_aisle.views import BlockView, Buffer, Home, PairView

JOB = 0.3  # of its cycle, for each job that a carrier has waiting
FULLNESS = 1.0  # cycles, for a tier with no free slot left


def idlest_entrance(block: BlockView, pairs: list[PairView]) -> PairView:
    """The totes called to its station will want its storage lift too."""
    return min(pairs, key=lambda pair: pair.backlog + len(pair.returning) + len(pair.called) / 2)


def cheapest_home(block: BlockView, pair: PairView, at: int, tote: Load, homes: list[Home]) -> Home:
    """Each fleet's time, in its own cycles, weighs as much as that fleet is the limit."""
    shuttles, crossing, lifts = block.prices
    lift_s, cross_s = pair.lift_s, block.cross_s[pair.id]
    # A popular tote will soon make the same way back. One that is not makes room for those.
    again = min(block.site.demand.popularity(tote.sku), 2.0) - 1
    by_tier = {
        n: lifts * (lift_s[at][n] + lift_s[n][1] * (1 + 2 * again)) / (pair.lift_tote_s or 1.0)
        + crossing * JOB * block.crossings(n)
        for n in {home.tier.number for home in homes}
    }

    def cost(home: Home) -> float:
        aisle, tier = home
        rack = tier.rack
        nearest_s = aisle.drive_s[int(rack.open_depth.argmax()) // 2 + 1]
        jobs = rack.promised + len(rack.wanted) / 2
        way_s = 2 * (cross_s[aisle.id] + again * aisle.to_lifts_s)
        return (
            by_tier[tier.number]
            + shuttles * (JOB * jobs + 2 * nearest_s / aisle.cycle_s)
            + crossing * way_s / (block.cross_cycle_s or 1.0)
            + FULLNESS * (1 - (rack.free - rack.promised) / (rack.free + rack.occupied or 1)) ** 4
        )

    return min(homes, key=cost)


def cheapest_target(block: BlockView, at: str, tote: Load, targets: list[Buffer]) -> Buffer:
    """The near one, unless its lift or its shuttle has more to do."""
    if len(targets) == 1:
        return targets[0]
    shuttles, crossing, lifts = block.prices

    def cost(target: Buffer) -> float:
        of = target.of
        way = crossing * 2 * block.cross_s[at][of.id] / (block.cross_cycle_s or 1.0)
        if isinstance(of, PairView):
            waiting = sum([len(each.outbound) for each in of.tiers]) + len(of.descending)
            # Totes on one landing can share a tour.
            shared = len(target.totes) % of.spec.tote_lift.capacity > 0
            return way + lifts * JOB * (waiting - 2 * shared)
        return way + shuttles * JOB * (len(target.totes) - (of.id == tote.aisle))

    return min(targets, key=cost)
