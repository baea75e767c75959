"""The tables of the conveyor loop and its pick stations."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from pydantic import Field

from wcs.site.aisles import ShuttleAisle, check_named
from wcs.site.places import DeviceSpec, Place
from wcs.site.stations import PickStation, Workstation
from wcs.site.table import Count, EquipmentTable, LineLength, Name, NonNegative, Positive, tables_of

INDUCTION = "conveyor.in"
LOOP = "conveyor.loop"
SPUR = "conveyor.spur"  # where totes queue for the exit
EXIT = "conveyor.out"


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

    def buffers(self) -> dict[str, int]:
        return {f"{a}.{end}": self.buffer_capacity for a in self.aisles for end in ("in", "out")}

    def check_among(self, tables: Sequence[EquipmentTable]) -> None:
        shuttle_aisles = tables_of(tables, ShuttleAisle)
        check_named("conveyor.aisles", self.aisles, shuttle_aisles, "shuttle aisle")
        stops = [("the induction", self.induction), ("the exit", self.exit), *self.aisles.items()]
        stops += [(station.id, station.position) for station in tables_of(tables, LoopStation)]
        for name, position in stops:
            if position > self.length:
                raise ValueError(
                    f"{name} lies at {position:g} m, beyond the conveyor's {self.length:g} m"
                )


class LoopStation(Workstation):
    """A station whose queue lies beside the loop."""

    position: NonNegative

    def devices(self) -> Iterator[DeviceSpec]:
        yield from super().devices()
        yield DeviceSpec(self.outlet, "merge", "conveyor", self.queue)

    @property
    def outlet(self) -> str:
        return f"conveyor.merge-{self.id}"

    def check_among(self, tables: Sequence[EquipmentTable]) -> None:
        if not tables_of(tables, Conveyor):
            raise ValueError("stations need a [conveyor] to bring them totes")


class Station(LoopStation, PickStation):
    """A pick station on the conveyor."""
