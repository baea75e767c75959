"""Rough times for the policy: what one more pallet, or one more tote, costs its subsystem."""

from collections.abc import Collection

from wcs.control.aisle import Aisle
from wcs.control.rail.rail import Rail
from wcs.policies.views import ShuttleAisleView
from wcs.site.site import Site


def pallet_visit_s(rail: Rail) -> float:
    """Out and back, by the cranes together or by the one vehicle, whichever is slower."""
    cranes_s = 1 / sum([1 / aisle.view.cycle_s for aisle in rail.aisles.values()])
    drive, stops = rail.spec.vehicle, rail.vehicle.positions.values()
    return max(cranes_s, 2 * drive.travel_s((max(stops) - min(stops)) / 2) + 4 * drive.handling)


def tote_fill_s(site: Site, aisles: Collection[Aisle]) -> float:
    """Out, filled and in, by the aisles together or by the decant stations together."""
    views = [aisle.view for aisle in aisles if isinstance(aisle.view, ShuttleAisleView)]
    aisles_s = 1 / sum([1 / max(v.lift_tote_s, v.cycle_s / v.carriers) for v in views])
    units = site.catalogue.units_per_tote
    return max(aisles_s, 1 / sum([1 / max(s.take_s(units), 0.1) for s in site.decant_stations]))
