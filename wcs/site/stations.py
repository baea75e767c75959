"""What the tables of all stations share: a queue of totes, and a person at its head."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from wcs.site.places import DeviceSpec, Place
from wcs.site.table import EquipmentTable, LineLength, NonNegative


class Workstation(EquipmentTable):
    """The first tote in its queue is the one presented."""

    device_kind: ClassVar[str] = "station"

    buffer_capacity: LineLength = 12  # totes in its queue, and called to it
    confirm: Literal["device", "screen"] = "device"  # by its own PLC, or in the control room
    handling: NonNegative = 4.0  # for each step: an order served from a tote, or a tote filled
    unit_handling: NonNegative = 0.2  # more, for each unit

    @property
    def queue(self) -> str:
        return f"{self.id}.in"

    @property
    def outlet(self) -> str:
        """The device that takes totes from the head of its queue."""
        raise NotImplementedError

    @property
    def served_by(self) -> tuple[str, ...]:
        """Other devices without which it cannot work."""
        return ()

    def take_s(self, quantity: int) -> float:
        return self.handling + self.unit_handling * quantity

    def places(self) -> Iterator[Place]:
        yield Place(self.queue, "queue", self.id, capacity=self.buffer_capacity)
        yield Place(self.id, "exit", self.id, leaves=True)

    def devices(self) -> Iterator[DeviceSpec]:
        wired = self.confirm == "device"
        yield DeviceSpec(f"{self.id}.station", self.device_kind, self.id, self.queue, wired)


class PickStation(Workstation):
    open_orders: Annotated[int, Field(ge=1, le=200)] = 6
