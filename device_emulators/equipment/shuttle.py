"""A shuttle: it runs along one tier with one tote."""

from device_emulators.codes import ON_LIFT
from device_emulators.equipment.carrier import Carrier, reach, shuttle_aisle
from device_emulators.equipment.timetables import along
from device_emulators.world import World
from wcs.protocol.devices import OUT_OF_REACH, Fault
from wcs.site.places import DeviceSpec, Place


class Shuttle(Carrier):
    __slots__ = ("held", "times")

    REACH = reach(pick={"inbound", "slot"}, drop={"outbound", "slot"}, also=frozenset({"transfer"}))

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        aisle = shuttle_aisle(spec, world)
        drive = aisle.shuttle
        super().__init__(spec, world, drive, 1)
        self.times = along(aisle.columns, aisle.column_width, drive.speed, drive.acceleration)
        self.held = False  # by the shuttle lift, from the start of its pick to the end of its drop

    @property
    def riding(self) -> bool:
        return self.at.kind == "device"

    def travel_s(self, to: Place) -> float | Fault:
        if self.held:
            return Fault(ON_LIFT, f"The shuttle lift holds {self.id}.")
        if to.tier != self.at.tier:
            return Fault(OUT_OF_REACH, f"{self.id} is on tier {self.at.tier}, not {to.tier}.")
        return self.times[abs(to.column - self.at.column)]

    def tiers_of_others(self) -> dict[int, str]:
        return {
            other.at.tier: other.id
            for other in self.world.devices.values()
            if other.owner == self.owner
            and isinstance(other, Shuttle)
            and other is not self
            and not other.riding
        }

    def push(self, location: str) -> bool:
        place = self.stop_named(location)
        if place is None or self.held or place.tier in self.tiers_of_others():
            return False
        self.stand(place)
        return True

    def save(self) -> dict[str, str]:
        return {} if self.riding else super().save()  # the lift saves its rider

    def restore(self, saved: dict[str, str]) -> None:
        super().restore(saved)
        if not saved and not self.riding and self.at.tier in (taken := self.tiers_of_others()):
            # New to the site, and an older shuttle has moved to the tier where it would start.
            tier = min(
                set(range(1, len(self.world.floor.layout.aisles[self.owner].heights)))
                - taken.keys()
            )
            self.stand(self.world.floor.layout[f"{self.owner}.{tier}.in"])
