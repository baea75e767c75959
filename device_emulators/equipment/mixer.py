"""A mixing station: it puts the infeed's first load on a pallet, or one of the pallet's outside."""

from device_emulators.codes import DEVICE_FULL, LOAD_IN_USE, UNSUPPORTED
from device_emulators.device import Device
from device_emulators.floor import Load
from device_emulators.world import World
from wcs.protocol.devices import LINE_EMPTY, OUT_OF_REACH, WRONG_LOAD, Command, Fault
from wcs.site.aisles import CraneAisle
from wcs.site.places import DeviceSpec


class Mixer(Device):
    __slots__ = ("infeed", "outfeed", "shares", "table")

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        floor, aisle = world.floor, world.floor.layout.aisles[spec.owner]
        assert isinstance(aisle, CraneAisle)
        assert aisle.mixing is not None
        self.shares, self.handling_s = aisle.shares, aisle.mixing.handling
        self.infeed, self.outfeed = floor.spot(f"{aisle.id}.in"), floor.spot(f"{aisle.id}.out")
        self.table = floor.spot(spec.start)
        self.table.sensors += (self.notice,)

    def _pallet(self) -> list[Load]:
        return [load for host in self.table.loads for load in (host, *host.riders)]

    def plan(self, step: Command) -> float | Fault:
        if step.op not in ("merge", "split"):
            return super().plan(step)
        merging = step.op == "merge"
        if step.location != (self.table if merging else self.outfeed).place.name:
            return Fault(OUT_OF_REACH, f"{self.id} cannot {step.op} to {step.location}.")
        if merging and step.into is None:
            return Fault(UNSUPPORTED, "A merge needs a pallet to go onto.")
        self.source, self.target = (self.infeed, None) if merging else (None, self.outfeed)
        return 0.0

    def check(self, step: Command) -> Fault | None:
        if not (labels := [load.label for load in self._pallet()]):
            return Fault(LINE_EMPTY, f"There is no pallet at {self.table.place.name}.")
        if (step.into or step.load) not in labels:
            return Fault(WRONG_LOAD, labels[0])
        if self.table.gripped:
            return Fault(LOAD_IN_USE, labels[0])
        if step.op == "merge" and len(labels) >= self.shares:
            return Fault(DEVICE_FULL, f"The pallet of {labels[0]} has no free share.")
        return super().check(step)

    def claim(self, on: bool) -> None:
        super().claim(on)
        self.table.gripped = on

    def apply(self, step: Command) -> None:
        floor = self.world.floor
        if step.op == "merge":
            load = self.infeed.loads[0]
            floor.put_on(load, self.table.loads[0])
        else:
            load = next(load for load in self._pallet() if load.label == step.load)
            floor.hand_over(load)
            floor.put(load, self.outfeed)
        self.log(step.op, step.location or "", load.id, into=step.into)

    def sense(self) -> None:
        self.loads = tuple([load.label for load in self._pallet()])
