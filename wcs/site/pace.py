"""What a pallet and a tote of replenishment cost the slowest equipment on their side."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from wcs.site import cycles
from wcs.site.aisles import CraneAisle, ShuttleAisle
from wcs.site.site import Site


@dataclass(frozen=True, slots=True)
class Pace:
    pallet_visit_s: float  # out, and back with what is left
    pallet_emptied_s: float  # out only
    tote_fill_s: float  # out empty, and in full


def pallet_aisles(site: Site) -> list[CraneAisle]:
    """Those on the rail, or all if there is none."""
    return [a for a in site.crane_aisles if site.rail is None or a.id in site.rail.aisles]


def tote_aisles(site: Site) -> list[ShuttleAisle]:
    """Those on the conveyor, or all if there is none."""
    return [a for a in site.shuttle_aisles if not site.conveyor or a.id in site.conveyor.aisles]


def published_pace(site: Site) -> Pace:
    """Equations 1, 13 and 35 of Zhang et al.: every move is charged a whole cycle."""
    cranes_s = _together(map(cycles.crane_dual_cycle_s, pallet_aisles(site)))
    pallet_move_s = max(cranes_s, _rail_legs_s(site)[0])
    tote_move_s = _together(
        max(cycles.lift_cycle_s(a), cycles.shuttle_dual_cycle_s(a) / a.shuttles)
        for a in tote_aisles(site)
    )
    return Pace(2 * pallet_move_s, pallet_move_s, 2 * tote_move_s)


def paired_pace(site: Site) -> Pace:
    """As the machines work: a move in shares its cycle with a move out, and each has its lift."""
    cranes, (loaded_s, empty_s, dock_s) = pallet_aisles(site), _rail_legs_s(site)
    visit_s = max(_together(map(cycles.crane_dual_cycle_s, cranes)), 2 * loaded_s + empty_s)
    emptied_s = max(_together(map(cycles.crane_single_cycle_s, cranes)), loaded_s + dock_s)
    aisles_s = _together(
        max(
            cycles.lift_cycle_s(a, a.tote_lift.capacity),
            cycles.shuttle_dual_cycle_s(a) / a.shuttles,
        )
        for a in tote_aisles(site)
    )
    units = site.catalogue.units_per_tote
    stations_s = _together(s.take_s(units) for s in site.decant_stations)
    return Pace(visit_s, emptied_s, max(aisles_s, stations_s))


def _together(cycles_s: Iterable[float]) -> float:
    """The time between jobs of machines that share the work; 0 if there are none."""
    times_s = list(cycles_s)
    return 1 / sum(1 / each for each in times_s) if times_s and all(times_s) else 0.0


def _rail_legs_s(site: Site) -> tuple[float, float, float]:
    """Aisle to station, loaded (equation 11); aisle to aisle, empty; station to dock to aisle."""
    if (rail := site.rail) is None:
        return 0.0, 0.0, 0.0

    def travel_s(starts: Sequence[float], ends: Sequence[float]) -> float:
        return fmean(rail.vehicle.travel_s(abs(a - b)) for a in starts for b in ends)

    aisles, dock, handling_s = list(rail.aisles.values()), [rail.dock], 2 * rail.vehicle.handling
    stations = [station.rail_position for station in site.decant_stations] or dock
    return (
        travel_s(aisles, stations) + handling_s,
        travel_s(aisles, aisles),
        travel_s(stations, dock) + handling_s + travel_s(dock, aisles),
    )
