"""A pick station: a picker takes units from the first tote in its queue."""

from device_emulators.codes import UNSUPPORTED
from device_emulators.device import Device
from device_emulators.moves import Move
from device_emulators.world import World
from wcs.protocol.devices import Command, Fault
from wcs.site.places import DeviceSpec


class Station(Device):
    __slots__ = ("queue", "table")

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        self.table = next(table for table in world.site.stations if table.id == spec.owner)
        self.queue = self.source = world.floor.spot(spec.start)
        self.queue.sensors += (self.notice,)

    def plan(self, step: Command) -> float | Fault:
        if step.op != "take":
            return super().plan(step)
        if step.quantity is None:
            return Fault(UNSUPPORTED, "A take needs a quantity.")
        self.handling_s = self.table.take_s(step.quantity)
        return 0.0

    def apply(self, step: Command) -> None:
        tote, world = self.queue.loads[0], self.world
        taken = 0
        if tote.quantity and (step.sku is None or tote.sku in (None, step.sku)):
            taken = min(step.quantity or 0, tote.quantity)
            tote.quantity -= taken
        self.taken = taken
        if world.log is not None:
            move = Move(self.id, "take", self.location, tote.id, self.start_s, world.agenda.now_s)
            move.sku, move.order, move.quantity = step.sku or tote.sku, step.order, taken
            world.log(move)

    def announce(self) -> None:
        """No other device sees inside a tote."""

    def sense(self) -> None:
        totes = self.queue.loads
        self.loads = (totes[0].label,) if totes else ()
