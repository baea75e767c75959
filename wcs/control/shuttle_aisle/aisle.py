"""The aisle as a whole: which device a change concerns, and which tiers can be served."""

from wcs.control.aisle import Aisle
from wcs.control.devices.device import Device
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.shuttle_aisle.shuttle import Shuttle
from wcs.control.shuttle_aisle.shuttle_lift import ShuttleLift
from wcs.control.shuttle_aisle.tote_lifts import RetrievalLift, StorageLift
from wcs.inventory.load import Load
from wcs.policies.views import ShuttleAisleView
from wcs.site.aisles import ShuttleAisle as Spec
from wcs.site.places import Place


class ShuttleAisle(Aisle):
    view: ShuttleAisleView

    def __init__(self, floor: Floor, spec: Spec) -> None:
        super().__init__(floor, spec)
        self.view = view = ShuttleAisleView(floor.view, spec)
        self.storage_lift = StorageLift(floor, view, self.infeed)
        self.retrieval_lift = RetrievalLift(floor, view, self.outfeed)
        self.shuttles = {
            name: Shuttle(floor, name, view, self.retrieval_lift)
            for name in (f"{spec.id}.shuttle-{n}" for n in range(1, spec.shuttles + 1))
        }
        self.devices += [self.storage_lift, self.retrieval_lift, *self.shuttles.values()]
        self.shuttle_lift = None
        if spec.tier_to_tier:
            self.shuttle_lift = ShuttleLift(floor, view, self.shuttles)
            self.devices.append(self.shuttle_lift)

    def changed(self, place: Place) -> None:
        kind = place.kind
        if kind == "infeed":
            self.storage_lift.wake()
        elif kind == "outfeed":
            if self.retrieval_lift.wait:
                self._wake_all()
            self.retrieval_lift.wake()
        else:
            if kind == "outbound":
                self.retrieval_lift.wake()
            if self.storage_lift.wait:
                self.storage_lift.wake()
            if shuttle := self.view.tier[place.tier].shuttle:
                self.shuttles[shuttle.id].wake()
            elif self.shuttle_lift:
                self.shuttle_lift.plan_soon()

    def review(self) -> None:
        super().review()
        for shuttle in self.shuttles.values():
            shuttle.view.down = shuttle.down
            shuttle.view.idle = False  # until it has looked for work again
        lift = self.shuttle_lift
        mobile = bool(lift and not lift.down and any(not s.down for s in self.shuttles.values()))
        for tier in self.view.tiers:
            served = not tier.shuttle.down if tier.shuttle else mobile
            tier.reachable = served and self.is_in_service(tier.number)
        if lift:
            lift.call_off_hopeless()
        self._wake_all()

    def _wake_all(self) -> None:
        for device in self.devices:
            device.wake()

    def can_store(self) -> bool:
        working = not self.infeed.down and not self.storage_lift.down
        return working and any(tier.reachable and tier.rack.spare > 0 for tier in self.view.tiers)

    def obstacle(self, load: Load, place: Place) -> Wait | None:
        if wait := super().obstacle(load, place):
            return wait
        if place.kind in ("slot", "inbound") and not self.view.tier[place.tier].reachable:
            mover = self.mover(place)
            return mover.why() if isinstance(mover, Device) else mover
        holder = self.shuttles.get(place.name)
        for device in (holder, self.retrieval_lift, self.outfeed):
            if device and device.down and place.kind != "outfeed":
                return device.why()
        return None

    def mover(self, place: Place) -> Device | Wait:
        if place.kind == "infeed":
            return self.storage_lift
        if place.kind == "outbound":
            return self.retrieval_lift
        tier = self.view.tier[place.tier]
        if wait := self.tier_stop(place.tier):
            return wait
        if tier.shuttle:
            return self.shuttles[tier.shuttle.id]
        if self.shuttle_lift and not self.shuttle_lift.usable:
            return self.shuttle_lift
        if tier.expected:
            return Wait("no_shuttle", f"{tier.expected.id} is on its way to tier {tier.number}.")
        others = "are busy elsewhere" if tier.reachable else "are all down"
        return Wait("no_shuttle", f"Tier {tier.number} of {self.id} has no shuttle. They {others}.")
