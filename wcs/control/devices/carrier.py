"""A device that picks loads up and puts them down."""

from wcs.control import corrections, stops
from wcs.control.devices.device import Device
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.inventory.tier import Tier, Wanted
from wcs.protocol import devices as codes
from wcs.protocol.devices import UNREADABLE, Fault, Op, State
from wcs.site.places import Place, slot_name

SLOT_FAULTS = {codes.SLOT_EMPTY, codes.SLOT_OCCUPIED, codes.WRONG_LOAD, codes.FRONT_OCCUPIED}


class Carrier(Device):
    def __init__(self, floor: Floor, name: str) -> None:
        super().__init__(floor, name)
        self.deck = floor.layout[name]
        self.loads = floor.inventory.lines[name]

    def travel_s(self, place: Place) -> float:
        raise NotImplementedError

    def handling_s(self, place: Place) -> float:
        raise NotImplementedError

    def go(self, op: Op, place: Place, load: Load | None = None) -> float:
        """Command a step. Returns when it should end."""
        expected_s = self.travel_s(place) + (self.handling_s(place) if load else 0.0)
        self.command(op, place, load.id if load else None, expected_s)
        return self.floor.now_s + expected_s

    def no_slot_for(self, load: Load) -> None:
        self.wait = Wait("no_room", f"{self.id} holds {load.id}, and no open slot takes it.")
        self.floor.alarms.sound("no_room", self.id, self.wait.detail, device=self.id, load=load.id)

    def happened(self, step: Step, state: State, done: bool) -> bool | None:
        """What it carries counts for more than what it says that it did."""
        if step.op == "pick":
            return step.load in state.loads or (done and len(state.loads) > len(self.loads))
        there = done or state.location == step.location
        if step.op == "drop" and len(state.loads) < len(self.loads):
            return there or None  # the load is off, but the carrier has been moved since
        return there and step.op == "move"

    def finish(self, step: Step, state: State, happened: bool) -> None:
        floor = self.floor
        place = floor.layout.find(step.location)
        if happened and place:
            self.locate(place)
            if step.load and (load := floor.inventory.loads.get(step.load)):
                if step.op == "drop" and place.depth:
                    self._displace(place)
                floor.move(load, self.deck if step.op == "pick" else place)

    def _displace(self, slot: Place) -> None:
        """The drop shows that a load which was meanwhile corrected into the slot is not there."""
        if other := self.floor.inventory.racks[slot.owner].tier[slot.tier].load_at(slot):
            corrections.lost(self.floor, other, self.id, f"{other.id} is not in {slot.name}.")

    def reconcile(self, state: State) -> None:
        floor = self.floor
        if self.unsure:
            self.find_itself(state)
        recorded = tuple([load.id for load in self.loads])
        if state.loads == recorded:
            return
        if UNREADABLE in state.loads:
            if len(state.loads) != len(recorded):
                self.fault = Fault("load_unreadable", "it holds a load that it cannot name")
            return
        for load in [load for load in self.loads if load.id not in state.loads]:
            corrections.lost(floor, load, self.id, f"{self.id} no longer holds {load.id}.")
        for name in state.loads:
            if name in recorded:
                floor.move(floor.inventory.loads[name], self.deck)  # into the reported order
            else:
                corrections.found(floor, name, self.deck)
        self.wake()

    def find_itself(self, state: State) -> None:
        place = self.floor.layout.find(state.location)
        if place and self.can_stand_at(place):
            self.locate(place)
        self.unsure = state.mode != "auto"

    def can_stand_at(self, place: Place) -> bool:
        return place.owner == self.spec.owner and place.kind != "device"


class RackCarrier(Carrier):
    """A shuttle or a crane: it reaches into slots, and may find them other than recorded."""

    healable = Carrier.healable | SLOT_FAULTS

    def __init__(self, floor: Floor, name: str) -> None:
        super().__init__(floor, name)
        self.digging: Place | None = None  # the wanted slot whose blocker it is moving
        self._owed: Place | None = None

    def slot(self, tier: int, lane: int, depth: int) -> Place:
        return self.floor.layout[slot_name(self.spec.owner, tier, lane, depth)]

    def fetch(self, place: Place) -> float:
        """Pick the load in a slot, or first the one in front of it."""
        tier = self.floor.inventory.racks[place.owner].tier[place.tier]
        if blocker := tier.blocker_of(place):
            self.digging = place
            return self.go("pick", self.slot(place.tier, place.lane, 1), blocker)
        self.digging = None
        return self.go("pick", place, tier.load_at(place))

    def put_away(self, load: Load, tier: Tier, lane: int) -> None:
        self.floor.alarms.end("no_room", self.id)
        self._owed = self.digging if tier.buries[lane] else None
        self.go("drop", self.slot(tier.number, lane, int(tier.open_depth[lane])), load)

    def must_fetch(self, wanted: list[Wanted]) -> Wanted | None:
        """The load just dug out at another's expense, or two could bury each other for ever."""
        owed, self._owed = self._owed, None
        return next((entry for entry in wanted if entry.place is owed), None) if owed else None

    def is_leaving(self, load: Load) -> bool:
        return load.trip is not None and self.floor.inventory.may_leave(load.trip)

    def could_put_back(self) -> bool:
        step = self.record.step
        if step is None or step.op != "drop" or step.location is None:
            return True
        return self.floor.layout[step.location].kind == "slot"

    def heal(self, step: Step, fault: Fault) -> None:
        floor = self.floor
        place = floor.layout.find(step.location)
        if place is None or place.kind != "slot" or fault.code not in SLOT_FAULTS:
            return
        if fault.code == codes.FRONT_OCCUPIED:
            place = self.slot(place.tier, place.lane, 1)
        detail = f"{self.id} found {place.name} other than recorded ({fault})."
        stops.stop(floor, "out_of_service", place.name, "wcs")
        floor.alarms.sound(
            "slot_suspect", place.name, detail, device=self.id, load=step.load, location=place.name
        )
        load = floor.inventory.loads.get(step.load or "")
        if load and load.location == place.name:
            corrections.lost(floor, load, self.id, f"{load.id} is not in {place.name}.")
