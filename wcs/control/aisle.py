"""What tasks, orders and the conveyor need of an aisle of any kind."""

from collections.abc import Iterable

from wcs.control.devices.device import Device
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.errors import Wait
from wcs.control.floor import Floor, Handler
from wcs.control.stops import is_stopped
from wcs.inventory.load import Load
from wcs.policies.views import AisleView
from wcs.site.aisles import Aisle as AisleSpec
from wcs.site.places import Place

Ends = tuple[Infeed, Outfeed]


def ends_of(floor: Floor, owner: str) -> Ends:
    return Infeed(floor, f"{owner}.infeed"), Outfeed(floor, f"{owner}.outfeed")


class Aisle:
    view: AisleView

    def __init__(self, floor: Floor, spec: AisleSpec, ends: Ends | None = None) -> None:
        """`ends` are for an aisle that has none of its own, and shares those of other equipment."""
        self.floor = floor
        self.id = spec.id
        self.holds = spec.holds
        self.rack = floor.inventory.racks[spec.id]
        self.infeed, self.outfeed = ends or ends_of(floor, spec.id)
        self.devices: list[Device] = [] if ends else [self.infeed, self.outfeed]
        # Where its loads enter and can be delivered, the default first. A conveyor changes both.
        self.entrance: Infeed = self.infeed
        self.destinations = [f"{spec.id}.out"]
        self.outlet: Handler = self.outfeed  # what takes loads from its outfeed
        self.counted_at: list[str] = []  # the queues of the stations that can count its loads
        floor.equipment[spec.id] = self

    @property
    def entrances(self) -> list[Infeed]:
        return [self.entrance]

    def entrance_for(self, load: Load) -> Infeed:
        return self.entrance

    def changed(self, place: Place) -> None:
        raise NotImplementedError

    def review(self) -> None:
        for device in self.devices:
            device.refresh()
            device.wake()

    def can_store(self) -> bool:
        """Whether its way in is working."""
        raise NotImplementedError

    def obstacle(self, load: Load, place: Place) -> Wait | None:
        """What, other than a queue, keeps a load in this aisle from coming out."""
        if place.kind != "slot":
            return None
        tier = self.rack.tier[place.tier]
        if wait := self.tier_stop(place.tier):
            return wait
        if tier.is_blocked(place):
            return Wait("slot_blocked", f"{place.name}, or the slot before it, is out of service.")
        if tier.is_walled_in(place):
            return Wait("no_room_to_dig", f"The load before {place.name} has no slot to go to.")
        return None

    def is_in_service(self, tier: int) -> bool:
        return not is_stopped(self.floor, "out_of_service", f"{self.id}.{tier}")

    def tier_stop(self, tier: int) -> Wait | None:
        if self.is_in_service(tier):
            return None
        return Wait("tier_out_of_service", f"{self.id}.{tier} is out of service.")

    def mover(self, place: Place) -> Device | Wait:
        """The device that takes loads from a location."""
        raise NotImplementedError

    def why(self, load: Load, place: Place) -> Wait:
        if place.kind == "outfeed":
            return self.outlet.why()
        if place.kind == "infeed" and (wait := self.infeed.why_not_first()):
            return wait
        if place.kind == "slot":
            if wait := self.obstacle(load, place):
                return wait
            if load.trip and not self.floor.inventory.may_leave(load.trip):
                return Wait("after", f"{load.trip.after} must come out first.")
        mover = self.mover(place)
        return mover.why() if isinstance(mover, Device) else mover


def open_for(aisles: Iterable[Aisle], load: Load) -> list[AisleView]:
    """Those that can take a load now. Its own keeps room for it, but any with some will do."""
    return [
        aisle.view
        for aisle in aisles
        if aisle.floor.inventory.has_room(aisle.infeed.line)
        and (aisle.id == load.aisle or aisle.rack.has_room(load.height))
        and aisle.can_store()
    ]


def infeeds_full(load: Load) -> Wait:
    return Wait("infeeds_full", f"No working aisle can take {load.id} at its infeed now.")
