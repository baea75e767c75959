"""What shuttles, lifts and cranes share: they travel in an aisle, and pick and drop."""

from typing import ClassVar

from device_emulators.codes import DEVICE_FULL, NOT_ON_BOARD, TOO_TALL
from device_emulators.device import Device
from device_emulators.world import World
from wcs.protocol.devices import FRONT_OCCUPIED, OUT_OF_REACH, SLOT_OCCUPIED, Command, Fault
from wcs.site.aisles import ShuttleAisle
from wcs.site.motion import Drive
from wcs.site.places import DeviceSpec, Place

Reach = dict[str, frozenset[str]]  # for each step, the kinds of place where it can be done


def reach(pick: set[str], drop: set[str], also: frozenset[str] = frozenset()) -> Reach:
    return {"pick": frozenset(pick), "drop": frozenset(drop), "move": also | pick | drop}


def shuttle_aisle(spec: DeviceSpec, world: World) -> ShuttleAisle:
    aisle = world.floor.layout.aisles[spec.owner]
    assert isinstance(aisle, ShuttleAisle)
    return aisle


class Carrier(Device):
    __slots__ = ("at", "deck", "goal", "handling_by_depth")

    REACH: ClassVar[Reach]

    def __init__(self, spec: DeviceSpec, world: World, drive: Drive, capacity: int) -> None:
        super().__init__(spec, world)
        floor = world.floor
        self.deck = floor.spot(spec.id)
        self.deck.capacity = capacity
        self.goal = floor.spot(spec.start)
        self.at = self.goal.place  # changes only when a step ends
        self.handling_by_depth = tuple(drive.handling_s(depth) for depth in range(3))

    def travel_s(self, to: Place) -> float | Fault:
        raise NotImplementedError

    def reaches(self, place: Place, op: str) -> bool:
        return place.owner == self.owner and place.kind in self.REACH[op]

    def plan(self, step: Command) -> float | Fault:
        op = step.op
        if op not in self.REACH:
            return super().plan(step)
        goal = self.world.floor.find(step.location)
        if goal is None or not self.reaches(place := goal.place, op):
            return Fault(OUT_OF_REACH, f"{self.id} cannot {op} at {step.location}.")
        self.goal = goal
        self.handling_s = self.handling_by_depth[place.depth]
        if op == "pick":
            self.source, self.target = goal, self.deck
        elif op == "drop":
            self.source, self.target = self.deck, goal
        else:
            self.source = self.target = None
        return self.travel_s(place)

    def check(self, step: Command) -> Fault | None:
        goal, held = self.goal, self.deck.loads
        if goal.front is not None and goal.front.loads:
            return Fault(FRONT_OCCUPIED, goal.front.loads[0].label)
        if step.op == "pick":
            if len(held) >= self.deck.capacity:
                return Fault(DEVICE_FULL, f"{self.id} has no free place for {step.load}.")
            return Device.check(self, step)
        if not held or held[0].label != step.load:
            return Fault(NOT_ON_BOARD, f"{step.load} is not the first load on {self.id}.")
        place, height = goal.place, held[0].height
        if place.depth and goal.loads:
            return Fault(SLOT_OCCUPIED, goal.loads[0].label)
        limited = height and place.kind in ("slot", "inbound")
        aisle = self.world.floor.layout.aisles.get(place.owner) if limited else None
        if height and aisle and height > (limit := aisle.heights[place.tier]):
            return Fault(TOO_TALL, f"{step.load} is {height:g} m tall; the tier takes {limit:g} m.")
        return Device.check(self, step)

    def apply(self, step: Command) -> None:
        place = self.at = self.goal.place
        self.location = place.name
        if self.source is None or self.target is None:
            self.log("move", place.name, None)
        else:
            load = self.source.loads[0]
            self.world.floor.put(load, self.target)
            self.log(step.op, place.name, load.id)

    def stop_short(self) -> None:
        self.stand(self.goal.place)
        self.log("move", self.location, None)

    def sense(self) -> None:
        held = self.deck.loads
        self.loads = tuple([load.label for load in held]) if held else ()

    def stand(self, place: Place) -> None:
        self.at, self.location = place, place.name

    def stop_named(self, location: str) -> Place | None:
        """The location, if this carrier can ever stand there."""
        place = self.world.floor.layout.find(location)
        return place if place and self.reaches(place, "move") else None

    def push(self, location: str) -> bool:
        if place := self.stop_named(location):
            self.stand(place)
        return place is not None

    def save(self) -> dict[str, str]:
        return {"location": self.location}

    def restore(self, saved: dict[str, str]) -> None:
        if "location" in saved:
            if (place := self.stop_named(saved["location"])) is None:
                raise ValueError(f"{self.id} cannot be at {saved['location']} on this site")
            self.stand(place)
