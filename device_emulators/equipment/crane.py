"""A stacker crane: it drives and hoists at once, with one pallet."""

from device_emulators.equipment.carrier import Carrier, reach
from device_emulators.equipment.timetables import along, between
from device_emulators.world import World
from wcs.site.aisles import CraneAisle
from wcs.site.places import DeviceSpec, Place


class Crane(Carrier):
    __slots__ = ("driving", "hoisting")

    REACH = reach(pick={"infeed", "slot", "mixing"}, drop={"outfeed", "slot", "mixing"})

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        aisle = world.floor.layout.aisles[spec.owner]
        assert isinstance(aisle, CraneAisle)
        drive = aisle.crane
        super().__init__(spec, world, drive, 1)
        self.driving = along(aisle.columns, aisle.column_width, drive.speed, drive.acceleration)
        self.hoisting = between(aisle.elevations, drive.lift_speed, drive.lift_acceleration)

    def travel_s(self, to: Place) -> float:
        at = self.at
        return max(self.driving[abs(to.column - at.column)], self.hoisting[at.tier][to.tier])
