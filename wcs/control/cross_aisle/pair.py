"""A pair of lifts as a whole, with its infeed, its outfeed and the divert at its station."""

from wcs.control.aisle import ends_of
from wcs.control.cross_aisle.cross_shuttle import CrossShuttle
from wcs.control.cross_aisle.divert import Divert
from wcs.control.cross_aisle.lifts import BlockRetrievalLift, BlockStorageLift
from wcs.control.cross_aisle.ways import Ways
from wcs.control.errors import Wait
from wcs.inventory.load import Load
from wcs.policies.cross_aisle.views import PairView
from wcs.site.cross_aisle import LiftPair
from wcs.site.places import Place


class Pair:
    def __init__(
        self, spec: LiftPair, view: PairView, ways: Ways, cross_shuttles: list[CrossShuttle]
    ) -> None:
        floor = ways.floor
        self.view, self.ways = view, ways
        self.cross_shuttles = {cross.tier: cross for cross in cross_shuttles}
        self.infeed, self.outfeed = ends_of(floor, spec.id)
        self.divert = divert = Divert(floor, spec, ways.spec.divert_handling)
        self.storage_lift = BlockStorageLift(ways, view, self.infeed)
        self.retrieval_lift = BlockRetrievalLift(ways, view, self.outfeed, divert)
        self.devices = [self.infeed, self.outfeed, divert, self.storage_lift, self.retrieval_lift]
        floor.equipment[spec.id] = self
        floor.watchers[divert.line.name] += [divert.turn, self.retrieval_lift.turn]

    @property
    def can_store(self) -> bool:
        return not self.infeed.down and not self.storage_lift.down

    def changed(self, place: Place) -> None:
        if place.kind == "landing":
            self.cross_shuttles[place.tier].wake()
        elif place is self.divert.returns:
            self.divert.wake()
        (self.retrieval_lift if place.name.endswith(".out") else self.storage_lift).wake()

    def review(self) -> None:
        for device in self.devices:
            device.refresh()
            device.wake()
        self.ways.wake_all()

    def why(self, load: Load, place: Place) -> Wait:
        if place.name.endswith(".out"):
            return self.retrieval_lift.why()
        if place.kind == "landing":
            return self.cross_shuttles[place.tier].why_not(self.view.tier[place.tier].inbound[0])
        stray = self.infeed.why_not_first() if place.kind == "infeed" else None
        return stray or self.storage_lift.why()
