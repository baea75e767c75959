"""An infeed: it reads the labels in its line, and turns away what is not wanted."""

from device_emulators.equipment.merge import Merge
from wcs.protocol.devices import Command, Fault

REJECT_S = 1.0


class Infeed(Merge):
    """The conveyor's own infeed also sends, as any merge does."""

    __slots__ = ()

    def plan(self, step: Command) -> float | Fault:
        if step.op != "reject":
            return super().plan(step)
        self.target = self.world.floor.spot(f"{self.owner}.reject")
        self.handling_s = REJECT_S
        return 0.0

    def apply(self, step: Command) -> None:
        if step.op != "reject":
            super().apply(step)
            return
        assert self.target is not None
        load = self.line.loads[0]
        self.world.floor.put(load, self.target)
        self.log("reject", self.target.place.name, load.id)
