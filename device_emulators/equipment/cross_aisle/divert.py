"""A divert: it sends the first tote of a station's queue out, or back to the storage lift."""

from device_emulators.device import Device
from device_emulators.equipment.cross_aisle.carriers import pair_of
from device_emulators.world import World
from wcs.protocol.devices import OUT_OF_REACH, Command, Fault
from wcs.site.places import DeviceSpec


class Divert(Device):
    __slots__ = ("line", "reached")

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        block, pair = pair_of(spec, world)
        self.line = self.source = world.floor.spot(spec.start)
        self.line.sensors += (self.notice,)
        self.reached = pair.station, pair.returns
        self.handling_s = block.divert_handling

    def plan(self, step: Command) -> float | Fault:
        if step.op != "send":
            return super().plan(step)
        if step.location is None or step.location not in self.reached:
            return Fault(OUT_OF_REACH, f"{self.id} cannot send a tote to {step.location}.")
        self.target = self.world.floor.spot(step.location)
        return 0.0

    def apply(self, step: Command) -> None:
        assert self.target is not None
        load = self.line.loads[0]
        self.world.floor.put(load, self.target)
        self.log("send", self.target.place.name, load.id)

    def sense(self) -> None:
        self.loads = tuple([load.label for load in self.line.loads])
