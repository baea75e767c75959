"""What a policy may look at in a cross-aisle block."""

from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from wcs.inventory.load import Load
from wcs.policies.views import ShuttleAisleView, SiteView, TierView
from wcs.site.cross_aisle import BlockAisle, CrossAisleBlock, LiftPair
from wcs.site.places import Place

# In choosing among the totes of a SKU, where a second of one's own travel costs 1.
QUEUED = 0.1  # shuttle cycles for each job waiting: just enough to leave no shuttle idle
CROSSING = 4.0  # for a second of a cross shuttle's travel
HOISTING = 20.0  # for a second of a lift's, which far more totes wait for


class Prices(NamedTuple):
    """What each fleet's time is worth: 1 for the slowest, and little for one with time to spare."""

    shuttles: float
    cross_shuttles: float
    lifts: float


class BlockView:
    def __init__(self, site: SiteView, spec: CrossAisleBlock) -> None:
        self.site, self.spec = site, spec
        stops, drive = spec.positions, spec.cross_shuttle
        # By the ids of two aisles or pairs of lifts.
        self.cross_s = {
            a: {b: drive.travel_s(abs(stops[a] - stops[b])) for b in stops} for a in stops
        }
        self.aisles = [BlockAisleView(self, aisle) for aisle in spec.racks]
        self.pairs = [PairView(self, pair) for pair in spec.pairs]
        self.cross_cycle_s = 2 * drive.handling + 2 * fmean(a.to_lifts_s for a in self.aisles)
        first = self.aisles[0]
        fleets_s = (  # for a tote out and back
            first.cycle_s / (spec.aisles * spec.tiers),
            (self.cross_cycle_s + 2 * drive.handling) / spec.tiers,
            first.lift_tote_s / spec.lifts,
        )
        self.prices = Prices(*((each / max(fleets_s)) ** 3 for each in fleets_s))

    def crossings(self, tier: int) -> int:
        """Totes that its cross shuttle has yet to carry."""
        tiers = [aisle.tier[tier] for aisle in self.aisles]
        leaving = sum([len(each.rack.wanted) + len(each.outbound) for each in tiers])
        return leaving + sum([len(pair.tier[tier].inbound) for pair in self.pairs])


class BlockAisleView(ShuttleAisleView):
    def __init__(self, block: BlockView, spec: BlockAisle) -> None:
        super().__init__(block.site, spec)
        self.block = block
        self.to_lifts_s = fmean(block.cross_s[spec.id][pair.id] for pair in block.spec.pairs)
        self.response_s += 2 * self.to_lifts_s

    def fetch_s(self, tier: int, column: int, depth: int) -> float:
        return super().fetch_s(tier, column, depth) + 2 * self.to_lifts_s

    def queue_s(self, tier: int) -> float:
        """Its own wait, and the wait that it causes others where a fleet is the limit."""
        block, view = self.block, self.tier[tier]
        shuttles, crossing, lifts = block.prices
        jobs = len(view.rack.wanted) + len(view.inbound)
        return (
            shuttles * QUEUED * self.cycle_s * jobs
            + crossing
            * (block.cross_cycle_s * block.crossings(tier) + 2 * CROSSING * self.to_lifts_s)
            + lifts * 2 * HOISTING * self.lift_s[1][tier]
        )


class PairView(ShuttleAisleView):
    """To its lifts, a pair is an aisle whose buffers are its landings. It has no rack to use."""

    def __init__(self, block: BlockView, spec: LiftPair) -> None:
        super().__init__(block.site, block.spec.racks[0])
        inventory, name = block.site.inventory, spec.id
        lines, no_rack = inventory.lines, self.rack.tier[0]
        self.id = name
        self.infeed, self._announced = lines[f"{name}.in"], inventory.sent_to[f"{name}.in"]
        self.returning = lines[spec.returns]
        self.called = inventory.bound_for[spec.station]
        self.tier = [
            TierView(n, no_rack, lines[f"{name}.{n}.in"], lines[f"{name}.{n}.out"])
            for n in range(spec.tiers + 1)
        ]
        self.tiers = self.tier[1:]
        self.descending = lines[f"{name}.retrieval-lift"]


class Home(NamedTuple):
    """Where a tote could be stored."""

    aisle: BlockAisleView
    tier: TierView


@dataclass(frozen=True, slots=True, eq=False)
class Buffer:
    """A buffer or a landing beside a cross rail."""

    place: Place
    totes: list[Load]
    of: BlockAisleView | PairView

    @property
    def is_full(self) -> bool:
        return len(self.totes) >= self.place.capacity


class Crossing(NamedTuple):
    """The first tote of a buffer, and the buffers that could take it now."""

    source: Buffer
    targets: list[Buffer]
