"""How much to decant: what a policy is told, and the two rules of Zhang et al."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from wcs.inventory.demand import Demand
from wcs.inventory.load import Load
from wcs.site.catalogue import Packing
from wcs.site.places import Place

# Shares of the slots. Without them, one wave's whole pallets leave no room for the next wave.
SHARE_RESERVE = 0.25  # that whole pallets leave free
SHARE_FLOOR = 0.02  # with fewer free, every SKU is decanted by need


@dataclass(frozen=True, slots=True)
class Shortfall:
    sku: str
    units: int  # that the totes lack; the pallets hold at least so many
    packing: Packing
    pallets: Sequence[int]  # the units on each, in the order of their use

    @property
    def totes(self) -> int:
        return self.packing.totes_for(self.units)

    @property
    def pallets_out(self) -> int:
        """That have to come out anyway."""
        return bisect_left(list(accumulate(self.pallets)), self.units) + 1

    @property
    def units_out(self) -> int:
        return sum(self.pallets[: self.pallets_out])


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
        return self.pallet.priority


def by_need(shortfalls: Sequence[Shortfall], outlook: Outlook) -> list[int]:
    return [shortfall.units for shortfall in shortfalls]


def by_share(shortfalls: Sequence[Shortfall], outlook: Outlook) -> list[int]:
    """Equation 31: the top share of SKUs in whole pallets, while the slots last (equation 38).

    The paper is silent on a pallet that does not fit. Its SKU then gets whole totes.
    """
    amounts = by_need(shortfalls, outlook)
    free = outlook.free_slots - sum([each.totes for each in shortfalls])
    if not outlook.share or free < SHARE_FLOOR * outlook.slots:
        return amounts
    spare = free - int(SHARE_RESERVE * outlook.slots)
    ranks = [outlook.demand.rank(each.sku) or 0.0 for each in shortfalls]
    for n in sorted(range(len(shortfalls)), key=ranks.__getitem__):
        if ranks[n] > outlook.share:
            break
        each, units_out = shortfalls[n], shortfalls[n].units_out
        if (more := each.packing.totes_for(units_out) - each.totes) <= spare:
            amounts[n], spare = units_out, spare - more
        else:
            amounts[n] = min(each.totes * each.packing.units_per_tote, units_out)
    return amounts


def oldest_pallet(jobs: list[RailJob]) -> RailJob:
    return max(jobs, key=lambda job: job.waited_s)
