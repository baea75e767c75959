"""How much to decant: what a policy is told, and the two rules of Zhang et al."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from wcs.inventory.demand import Demand
from wcs.inventory.load import Load
from wcs.site.catalogue import Packing
from wcs.site.places import Place


@dataclass(frozen=True, slots=True)
class Shortfall:
    sku: str
    units: int  # that the totes lack; the pallets hold at least so many
    packing: Packing
    pallets: Sequence[int]  # the units on each, in the order of their use

    @property
    def units_out(self) -> int:
        """On the pallets that have to come out anyway."""
        return next(total for total in accumulate(self.pallets) if total >= self.units)


@dataclass(frozen=True, slots=True)
class Outlook:
    demand: Demand
    share: float  # the paper's ρ
    slots: int  # for totes
    free_slots: int  # that hold no goods, and that no earlier refill will take
    pallet_visit_s: float  # what one pallet, out and back, costs the pallet side
    tote_fill_s: float  # what one tote, out empty and in full, costs the tote side
    pallets_queued: int = 0  # visits that earlier refills still need
    totes_queued: int = 0


@dataclass(frozen=True, slots=True)
class RailJob:
    pallet: Load
    place: Place
    reach_s: float  # for the empty vehicle to get there
    waited_s: float

    @property
    def priority(self) -> int:
        return self.pallet.trip.priority if self.pallet.trip else 0


def by_need(shortfalls: Sequence[Shortfall], outlook: Outlook) -> list[int]:
    return [shortfall.units for shortfall in shortfalls]


def by_share(shortfalls: Sequence[Shortfall], outlook: Outlook) -> list[int]:
    """Equation 31: the top share of SKUs in whole pallets, while the slots last (equation 38)."""
    amounts = by_need(shortfalls, outlook)
    free = outlook.free_slots - sum([each.packing.totes_for(each.units) for each in shortfalls])
    ranks = [outlook.demand.rank(each.sku) or 0.0 for each in shortfalls]
    for n in sorted(range(len(shortfalls)), key=ranks.__getitem__):
        each, totes_for = shortfalls[n], shortfalls[n].packing.totes_for
        more = totes_for(each.units_out) - totes_for(each.units)
        if outlook.share and ranks[n] <= outlook.share and more <= free:
            amounts[n], free = each.units_out, free - more
    return amounts


def oldest_pallet(jobs: list[RailJob]) -> RailJob:
    return max(jobs, key=lambda job: job.waited_s)
