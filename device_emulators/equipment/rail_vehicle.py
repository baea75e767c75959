"""A rail vehicle: it carries one pallet between the dock, crane aisles and decant stations."""

from device_emulators.equipment.carrier import Carrier, reach
from device_emulators.world import World
from wcs.site.places import DeviceSpec, Place
from wcs.site.rail import DOCK_IN, DOCK_OUT

STOPS = {"infeed", "outfeed", "queue"}


class RailVehicle(Carrier):
    __slots__ = ("drive", "positions")

    REACH = reach(pick=STOPS, drop=STOPS)

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        rail = world.site.rail
        assert rail is not None
        super().__init__(spec, world, rail.vehicle, 1)
        self.drive = rail.vehicle
        self.positions = rail.positions(world.site.decant_stations)

    def reaches(self, place: Place, op: str) -> bool:
        """It feeds the aisles' infeeds and the dock's outfeed, and takes from the other ends."""
        if place.name not in self.positions:
            return False
        if op == "move" or place.kind == "queue":
            return True
        at_the_dock = place.name in (DOCK_IN, DOCK_OUT)
        return (op == "pick") == ((place.kind == "infeed") == at_the_dock)

    def travel_s(self, to: Place) -> float:
        return self.drive.travel_s(abs(self.positions[to.name] - self.positions[self.at.name]))
