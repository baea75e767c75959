"""A decant station: a person moves units from the first pallet into the first tote."""

from device_emulators.codes import TOTE_NOT_EMPTY, UNSUPPORTED
from device_emulators.equipment.station import Station
from device_emulators.world import World
from wcs.protocol.devices import LINE_EMPTY, WRONG_LOAD, Command, Fault
from wcs.site.places import DeviceSpec


class DecantStation(Station):
    """It counts pallets too. The tote is its `queue`'s, and the step's load is the pallet."""

    __slots__ = ("pallets",)

    TAKES = "decant"

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        self.pallets = self.source = world.floor.spot(f"{spec.owner}.pallets")
        self.pallets.sensors += (self.notice,)

    def plan(self, step: Command) -> float | Fault:
        if step.op == "decant" and step.into is None:
            return Fault(UNSUPPORTED, "A decant needs a tote to go into.")
        return super().plan(step)

    def check(self, step: Command) -> Fault | None:
        if (fault := super().check(step)) or step.op != "decant":
            return fault
        if not (totes := self.queue.loads):
            return Fault(LINE_EMPTY, f"There is no tote at {self.queue.place.name}.")
        if totes[0].label != step.into:
            return Fault(WRONG_LOAD, totes[0].label)
        return Fault(TOTE_NOT_EMPTY, totes[0].label) if totes[0].quantity else None

    def apply(self, step: Command) -> None:
        super().apply(step)
        if step.op == "decant" and self.taken:
            tote = self.queue.loads[0]
            tote.sku, tote.quantity = self.pallets.loads[0].sku or step.sku, self.taken

    def sense(self) -> None:
        self.loads = tuple([x.label for x in self.pallets.loads[:1] + self.queue.loads[:1]])
