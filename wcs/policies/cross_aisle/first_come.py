"""The rules that Yang, Wu and Huo assume: first come, first served, and random storage."""

from wcs.inventory.load import Load
from wcs.policies.cross_aisle.views import BlockView, Buffer, Crossing, Home, PairView


def random_entrance(block: BlockView, pairs: list[PairView]) -> PairView:
    return block.site.rng.choice(pairs)


def random_home(block: BlockView, pair: PairView, at: int, tote: Load, homes: list[Home]) -> Home:
    """Every free slot is as likely as any other."""
    room = [max(1, home.tier.rack.free - home.tier.rack.promised) for home in homes]
    return block.site.rng.choices(homes, room)[0]


def oldest_crossing(block: BlockView, at: str, crossings: list[Crossing]) -> Crossing:
    return min(crossings, key=lambda crossing: crossing.source.totes[0].turn)


def any_target(block: BlockView, at: str, tote: Load, targets: list[Buffer]) -> Buffer:
    """The aisle that keeps its slot; failing that, any aisle or lift."""
    own = (target for target in targets if target.of.id == tote.aisle)
    return next(own, None) or block.site.rng.choice(targets)
