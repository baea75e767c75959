"""The tables of the conveyor loop and its pick stations."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from wcs.site.places import DeviceSpec, Place
from wcs.site.table import Count, EquipmentTable, Name, NonNegative, Positive

INDUCTION = "conveyor.in"
LOOP = "conveyor.loop"
SPUR = "conveyor.spur"  # where totes queue for the exit
EXIT = "conveyor.out"

# A line on the conveyor reports every tote in it, so its length is bounded.
LineLength = Annotated[int, Field(ge=1, le=64)]


class Conveyor(EquipmentTable):
    """A one-way loop. Positions are metres along it."""

    id: Literal["conveyor"] = "conveyor"
    length: Positive
    speed: Positive
    handling: NonNegative = 1.5  # to put one tote on the loop, or take one off
    capacity: Count = 50  # totes on the loop at once
    induction: NonNegative = 0.0
    exit: NonNegative = 0.0
    aisles: Annotated[dict[Name, NonNegative], Field(min_length=1)]
    buffer_capacity: LineLength = 6  # places at each infeed and outfeed, and before the exit

    def travel_s(self, start: float, end: float) -> float:
        return ((end - start) % self.length or self.length) / self.speed

    def places(self) -> Iterator[Place]:
        yield Place(INDUCTION, "infeed", self.id)
        yield Place(LOOP, "loop", self.id, capacity=self.capacity)
        yield Place(SPUR, "queue", self.id, capacity=self.buffer_capacity)
        yield Place(EXIT, "exit", self.id, leaves=True)
        yield Place("conveyor.reject", "exit", self.id, leaves=True)

    def devices(self) -> Iterator[DeviceSpec]:
        yield DeviceSpec("conveyor.infeed", "infeed", self.id, INDUCTION)
        yield DeviceSpec("conveyor.exit", "merge", self.id, SPUR)
        for aisle in self.aisles:
            yield DeviceSpec(f"conveyor.merge-{aisle}", "merge", self.id, f"{aisle}.out")


class Station(EquipmentTable):
    """The first tote in its queue is the one presented to the picker."""

    position: NonNegative
    buffer_capacity: LineLength = 12  # totes in its queue, and called to it
    open_orders: Annotated[int, Field(ge=1, le=200)] = 6
    confirm: Literal["device", "screen"] = "device"  # by its own PLC, or in the control room
    handling: NonNegative = 4.0  # for each order served from a tote
    unit_handling: NonNegative = 0.2  # more, for each unit

    @property
    def queue(self) -> str:
        return f"{self.id}.in"

    def take_s(self, quantity: int) -> float:
        return self.handling + self.unit_handling * quantity

    def places(self) -> Iterator[Place]:
        yield Place(self.queue, "queue", self.id, capacity=self.buffer_capacity)
        yield Place(self.id, "exit", self.id, leaves=True)

    def devices(self) -> Iterator[DeviceSpec]:
        wired = self.confirm == "device"
        yield DeviceSpec(f"{self.id}.station", "station", self.id, self.queue, wired)
        yield DeviceSpec(f"conveyor.merge-{self.id}", "merge", "conveyor", self.queue)
