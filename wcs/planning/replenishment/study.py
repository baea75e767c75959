"""The whole answer for a site and its orders: every policy, at every wave size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import harmonic_mean

from wcs.planning.replenishment.model import Model
from wcs.planning.replenishment.rivals import Comparison, compare, turnovers
from wcs.planning.replenishment.structure import Order, Structure, describe
from wcs.planning.unfit import Unfit
from wcs.site import cycles
from wcs.site.pace import paired_pace, pallet_aisles, published_pace, tote_aisles
from wcs.site.site import Site

USUAL_WAVE_SIZE = 25


@dataclass(frozen=True, slots=True)
class Study:
    structure: Structure
    cycle_s: dict[str, float]  # of the crane, the shuttle and the lift
    by_wave_size: dict[int, Comparison]  # in the paper's accounting
    paired: Comparison  # at the chosen wave size, with moves paired as the machines pair them

    @property
    def chosen(self) -> Comparison:
        return self.by_wave_size[self.structure.wave_size]


def study(
    site: Site,
    orders: Sequence[Order],
    wave_size: int | None = None,
    other_sizes: Sequence[int] = (),
    progress: Callable[[int], None] = lambda done: None,
) -> Study:
    """`progress` is told how many wave sizes have been played."""
    _check(site, orders)
    size = wave_size or (site.waves and site.waves.size) or USUAL_WAVE_SIZE
    rankings, pace = turnovers(orders), published_pace(site)
    by_size: dict[int, Comparison] = {}
    for each in sorted({size, *other_sizes}):
        by_size[each] = compare(Model(site, pace, orders, each), rankings)
        progress(len(by_size))
    paired = compare(Model(site, paired_pace(site), orders, size), rankings)
    return Study(describe(orders, size, site.catalogue), _cycles_s(site), by_size, paired)


def _cycles_s(site: Site) -> dict[str, float]:
    """Where aisles differ, the time at which as many equal ones would do the same work."""
    return {
        "crane": harmonic_mean([cycles.crane_dual_cycle_s(a) for a in pallet_aisles(site)]),
        "shuttle": harmonic_mean([cycles.shuttle_dual_cycle_s(a) for a in tote_aisles(site)]),
        "lift": harmonic_mean([cycles.lift_cycle_s(a) for a in tote_aisles(site)]),
    }


def _check(site: Site, orders: Sequence[Order]) -> None:
    for table, aisles in (("crane", site.crane_aisles), ("shuttle", site.shuttle_aisles)):
        if not aisles:
            raise Unfit(
                f"replenishment runs from crane aisles to shuttle aisles, and there is no {table}"
                f" aisle. Add [[{table}_aisles]], or try the site `combined`."
            )
    packings = map(site.catalogue.of, {sku for order in orders for sku in order})
    totes = sum(packing.totes_for(packing.safety_stock) for packing in packings)
    if totes > (slots := sum(aisle.slots for aisle in tote_aisles(site))):
        raise Unfit(
            f"the safety stock of the SKUs ordered fills {totes:,} totes, and there are {slots:,}"
            " slots. Lower safety_stock in the catalogue, or add slots."
        )
