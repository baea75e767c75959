"""Rough rates that a site's devices can keep up, with loads stored at random."""

from collections.abc import Sequence

from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.conveyor import Conveyor, Station
from wcs.site.motion import RackDrive
from wcs.site.rail import Rail
from wcs.site.stations import PickStation

# On average a random point lies half way along a rack, and a third of it from another one.
_OUT, _BETWEEN = 1 / 2, 1 / 3
_BLOCKED_SHARE = 0.3  # of retrievals from a two-deep rack


def cycles_per_s(aisles: Sequence[ShuttleAisle] | Sequence[CraneAisle]) -> float:
    """A cycle is a store and a retrieval. Work comes to an aisle in proportion to its slots."""
    slots = sum(aisle.slots for aisle in aisles)
    return min(slots / aisle.slots / _interval_s(aisle) for aisle in aisles)


def conveyed_per_s(conveyor: Conveyor) -> float:
    """Totes that go once round the loop."""
    lap_s = conveyor.length / conveyor.speed + 2 * conveyor.handling
    return min(conveyor.capacity / lap_s, len(conveyor.aisles) / max(conveyor.handling, 0.1))


def lines_per_s(
    aisles: Sequence[ShuttleAisle],
    conveyor: Conveyor,
    stations: Sequence[Station],
    lines_per_order: float,
    units_per_line: float,
) -> float:
    """Order lines, each of which takes one tote to a station and back."""
    picked_per_s = 0.0
    for station in stations:
        fetch_s = max(
            shuttle_cycle_s(aisle)
            + tote_lift_cycle_s(aisle)
            + conveyor.travel_s(conveyor.aisles[aisle.id], station.position)
            for aisle in aisles
        )
        serve_s = station.take_s(round(units_per_line)) + conveyor.handling
        picked_per_s += served_per_s(station, fetch_s, serve_s, lines_per_order)
    return min(picked_per_s, cycles_per_s(aisles), conveyed_per_s(conveyor))


def served_per_s(
    station: PickStation, fetch_s: float, serve_s: float, lines_per_order: float
) -> float:
    """A station calls only so many totes ahead, and only for its open orders."""
    serve_s = max(serve_s, 0.1)
    return min(
        1 / serve_s,
        station.buffer_capacity / (fetch_s + serve_s),
        station.open_orders * lines_per_order / (fetch_s + lines_per_order * serve_s),
    )


def pallet_visits_per_s(aisles: Sequence[CraneAisle], rail: Rail) -> float:
    """Pallets that go to a decant station and back. The vehicle comes empty for each leg."""
    stops, drive = [rail.dock, *rail.aisles.values()], rail.vehicle
    leg_s = 2 * (drive.travel_s((max(stops) - min(stops)) * _BETWEEN) + drive.handling)
    return min(cycles_per_s(aisles), 1 / max(2 * leg_s, 0.1))


def _interval_s(aisle: ShuttleAisle | CraneAisle) -> float:
    """What one cycle costs the busiest kind of device."""
    if isinstance(aisle, CraneAisle):
        out_s, between_s = (
            max(aisle.crane.travel_s(_length(aisle) * x), aisle.crane.hoist_s(_height(aisle) * x))
            for x in (_OUT, _BETWEEN)
        )
        return 2 * out_s + between_s + _handling_s(aisle, aisle.crane)
    shuttles_s = shuttle_cycle_s(aisle) / aisle.shuttles
    return max(shuttles_s, tote_lift_cycle_s(aisle), _tier_changes(aisle) * _tier_change_s(aisle))


def shuttle_cycle_s(aisle: ShuttleAisle) -> float:
    out_s, between_s = (aisle.shuttle.travel_s(_length(aisle) * x) for x in (_OUT, _BETWEEN))
    on_its_tier_s = 2 * out_s + between_s + _handling_s(aisle, aisle.shuttle)
    by_the_lift_s = 2 * aisle.shuttle.travel_s(_length(aisle)) + _tier_change_s(aisle)
    return on_its_tier_s + _tier_changes(aisle) * by_the_lift_s


def tote_lift_cycle_s(aisle: ShuttleAisle) -> float:
    return 2 * (aisle.tote_lift.travel_s(_height(aisle) * _OUT) + aisle.tote_lift.handling)


def _tier_change_s(aisle: ShuttleAisle) -> float:
    if (lift := aisle.shuttle_lift) is None:
        return 0.0
    return 2 * (lift.travel_s(_height(aisle) * _BETWEEN) + lift.handling)


def _tier_changes(aisle: ShuttleAisle) -> float:
    """For each cycle. A busy shuttle serves a tier's stores along with its retrievals."""
    return 1 - aisle.shuttles / aisle.tiers


def _handling_s(aisle: Aisle, drive: RackDrive) -> float:
    in_slot_s = (drive.handling_s(1) + drive.handling_s(aisle.depth)) / 2
    relocation_s = 2 * (in_slot_s + drive.travel_s(2 * aisle.column_width))
    return 2 * (drive.handling + in_slot_s) + (aisle.depth - 1) * _BLOCKED_SHARE * relocation_s


def _length(aisle: Aisle) -> float:
    return aisle.columns * aisle.column_width


def _height(aisle: Aisle) -> float:
    return aisle.elevations[aisle.tiers]
