"""The rail as a whole: it becomes the way in and out of its crane aisles."""

from wcs.control.aisle import Aisle
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.rail.vehicle import Vehicle
from wcs.inventory.load import Load
from wcs.site.places import Place
from wcs.site.rail import DOCK_OUT
from wcs.site.rail import Rail as Spec


class Rail:
    def __init__(self, floor: Floor, spec: Spec, aisles: dict[str, Aisle]) -> None:
        self.spec = spec
        self.aisles = {name: aisles[name] for name in spec.aisles}
        self.infeed, outfeed = Infeed(floor, "rail.infeed"), Outfeed(floor, "rail.outfeed")
        self.vehicle = vehicle = Vehicle(floor, spec, self.aisles, self.infeed, outfeed)
        self.devices = [self.infeed, outfeed, vehicle]
        floor.equipment[spec.id] = self
        floor.on_review.append(vehicle.turn)
        for stop in vehicle.positions:
            floor.watchers[stop].append(vehicle.turn)
        for aisle in self.aisles.values():
            aisle.entrance, aisle.outlet, aisle.destinations = self.infeed, vehicle, [DOCK_OUT]
            aisle.counted_at = [station.pallet_queue for station in floor.site.decant_stations]

    def changed(self, place: Place) -> None:
        """The vehicle watches every stop."""

    def review(self) -> None:
        for device in self.devices:
            device.refresh()
            device.wake()

    def why(self, load: Load, place: Place) -> Wait:
        return self.infeed.why_not_first() or self.vehicle.why()
