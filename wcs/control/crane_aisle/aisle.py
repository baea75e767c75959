"""The aisle as a whole. One crane does all of its work."""

from wcs.control.aisle import Aisle
from wcs.control.crane_aisle.crane import Crane
from wcs.control.devices.device import Device
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.inventory.load import Load
from wcs.policies.views import CraneAisleView
from wcs.site.aisles import CraneAisle as Spec
from wcs.site.places import Place


class CraneAisle(Aisle):
    def __init__(self, floor: Floor, spec: Spec) -> None:
        super().__init__(floor, spec)
        self.view = view = CraneAisleView(floor.view, spec)
        self.crane = self._build_crane(view)
        self.devices.append(self.crane)

    def _build_crane(self, view: CraneAisleView) -> Crane:
        return Crane(self.floor, view, self.infeed, self.outfeed)

    def changed(self, place: Place) -> None:
        self.crane.wake()

    def review(self) -> None:
        tiers = (tier.number for tier in self.rack.tiers)
        self.crane.aisle.closed_tiers = {tier for tier in tiers if not self.is_in_service(tier)}
        super().review()

    def can_store(self) -> bool:
        return not self.infeed.down and not self.crane.down

    def obstacle(self, load: Load, place: Place) -> Wait | None:
        down = (device.why() for device in (self.crane, self.outfeed) if device.down)
        return super().obstacle(load, place) or next(down, None)

    def mover(self, place: Place) -> Device | Wait:
        return self.crane
