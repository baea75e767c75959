"""The tables of the rail that carries pallets, and of the stations that decant them into totes."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from pydantic import Field

from wcs.site.aisles import CraneAisle, check_named
from wcs.site.conveyor import LoopStation, Station
from wcs.site.motion import Drive
from wcs.site.places import DeviceSpec, Place
from wcs.site.table import EquipmentTable, LineLength, Name, NonNegative, tables_of

DOCK_IN = "rail.in"
DOCK_OUT = "rail.out"


class DecantStation(LoopStation):
    """Units go from the first pallet in one queue into the first tote in the other."""

    device_kind = "decant-station"

    rail_position: NonNegative
    pallet_capacity: LineLength = 5  # pallets in its queue, and called to it

    @property
    def pallet_queue(self) -> str:
        return f"{self.id}.pallets"

    def places(self) -> Iterator[Place]:
        yield from super().places()
        yield Place(self.pallet_queue, "queue", self.id, capacity=self.pallet_capacity)

    def check_among(self, tables: Sequence[EquipmentTable]) -> None:
        super().check_among(tables)
        if not tables_of(tables, Rail):
            raise ValueError("decant stations need a [rail] to bring them pallets")
        if not tables_of(tables, Station):
            raise ValueError("decant stations fill totes for pick stations: add [[stations]]")


class Rail(EquipmentTable):
    """A straight rail with one vehicle. Positions are metres along it."""

    id: Literal["rail"] = "rail"
    vehicle: Drive
    aisles: Annotated[dict[Name, NonNegative], Field(min_length=1)]
    dock: NonNegative = 0.0  # where pallets enter and leave the warehouse
    buffer_capacity: LineLength = 2  # places at each aisle's infeed, and at its outfeed

    def positions(self, stations: Sequence[DecantStation]) -> dict[str, float]:
        """Of every location where the vehicle stops."""
        stops = {DOCK_IN: self.dock, DOCK_OUT: self.dock}
        for aisle, position in self.aisles.items():
            stops[f"{aisle}.in"] = stops[f"{aisle}.out"] = position
        return stops | {station.pallet_queue: station.rail_position for station in stations}

    def places(self) -> Iterator[Place]:
        yield Place(DOCK_IN, "infeed", self.id)
        yield Place(DOCK_OUT, "outfeed", self.id, leaves=True)
        yield Place("rail.reject", "exit", self.id, leaves=True)

    def devices(self) -> Iterator[DeviceSpec]:
        yield DeviceSpec("rail.infeed", "infeed", self.id, DOCK_IN)
        yield DeviceSpec("rail.outfeed", "outfeed", self.id, DOCK_OUT)
        yield DeviceSpec("rail.vehicle", "rail-vehicle", self.id, DOCK_IN)

    def buffers(self) -> dict[str, int]:
        return {f"{a}.{end}": self.buffer_capacity for a in self.aisles for end in ("in", "out")}

    def check_among(self, tables: Sequence[EquipmentTable]) -> None:
        check_named("rail.aisles", self.aisles, tables_of(tables, CraneAisle), "crane aisle")
