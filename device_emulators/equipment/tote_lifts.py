"""The storage lift and the retrieval lift, between an aisle's floor and its tiers' buffers."""

from device_emulators.equipment.carrier import Carrier, reach, shuttle_aisle
from device_emulators.equipment.timetables import between
from device_emulators.world import World
from wcs.site.places import DeviceSpec, Place


class ToteLift(Carrier):
    __slots__ = ("times",)

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        aisle = shuttle_aisle(spec, world)
        drive = aisle.tote_lift
        super().__init__(spec, world, drive, drive.capacity)
        self.times = between(aisle.elevations, drive.speed, drive.acceleration)

    def travel_s(self, to: Place) -> float:
        return self.times[self.at.tier][to.tier]


class StorageLift(ToteLift):
    __slots__ = ()

    REACH = reach(pick={"infeed"}, drop={"inbound"})


class RetrievalLift(ToteLift):
    __slots__ = ()

    REACH = reach(pick={"outbound"}, drop={"outfeed"})
