"""What the policy is told that a pallet and a tote cost: the same times that the planner uses."""

from collections.abc import Collection

from wcs.control.aisle import Aisle
from wcs.control.rail.rail import Rail
from wcs.site.pace import paired_pace
from wcs.site.site import Site


def pallet_visit_s(rail: Rail) -> float:
    return paired_pace(rail.vehicle.floor.site).pallet_visit_s


def tote_fill_s(site: Site, aisles: Collection[Aisle]) -> float:
    return paired_pace(site).tote_fill_s
