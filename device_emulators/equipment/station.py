"""A pick station: a picker takes units from the first tote in its queue, or counts them."""

from typing import ClassVar

from device_emulators.codes import UNSUPPORTED
from device_emulators.device import Device
from device_emulators.world import World
from wcs.protocol.devices import Command, Fault
from wcs.site.places import DeviceSpec


class Station(Device):
    __slots__ = ("queue", "table")

    TAKES: ClassVar[str] = "take"  # its step that takes units out of a load

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        self.table = next(table for table in world.site.workstations if table.id == spec.owner)
        self.queue = self.source = world.floor.spot(spec.start)
        self.queue.sensors += (self.notice,)

    def plan(self, step: Command) -> float | Fault:
        if step.op == "count":
            load = self.world.floor.loads.get(step.load or "")
            self.handling_s = self.table.take_s((load and load.quantity) or 0)
        elif step.op != self.TAKES:
            return super().plan(step)
        elif step.quantity is None:
            return Fault(UNSUPPORTED, f"A {step.op} needs a quantity.")
        else:
            self.handling_s = self.table.take_s(step.quantity)
        return 0.0

    def apply(self, step: Command) -> None:
        assert self.source is not None
        load, taken = self.source.loads[0], 0
        if step.op == "count":
            taken = load.quantity or 0
        elif load.quantity and (step.sku is None or load.sku in (None, step.sku)):
            taken = min(step.quantity or 0, load.quantity)
            load.quantity -= taken
        self.taken = taken
        at, sku = self.source.place.name, step.sku or load.sku
        self.log(step.op, at, load.id, sku, step.order, taken, step.into)

    def announce(self) -> None:
        """No other device sees inside a load."""

    def sense(self) -> None:
        totes = self.queue.loads
        self.loads = (totes[0].label,) if totes else ()
