"""The channels of one SKU. They eject pieces into the window that is passing."""

from device_emulators.codes import UNSUPPORTED, WINDOW_IN_USE, WRONG_SKU
from device_emulators.device import Device
from device_emulators.equipment.dispensers.belt import Belt
from device_emulators.world import World
from wcs.protocol.devices import OUT_OF_REACH, Command, Fault
from wcs.site.places import DeviceSpec


class Dispenser(Device):
    __slots__ = ("belt", "table")

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        belt = world.devices[f"{spec.owner}.belt"]
        assert isinstance(belt, Belt)
        self.belt, self.table = belt, belt.tables[spec.id]

    def plan(self, step: Command) -> float | Fault:
        if step.op != "dispense":
            return super().plan(step)
        if step.quantity is None or step.order is None:
            return Fault(UNSUPPORTED, "A dispense needs a quantity and an order.")
        if step.sku not in (None, self.table.sku):
            return Fault(WRONG_SKU, f"It holds {self.table.sku}.")
        if not self.belt.reaches(self.table.zone, step.location):
            return Fault(OUT_OF_REACH, f"{step.location} is not passing it.")
        self.handling_s = self.table.dispense_s(step.quantity)
        return 0.0

    def check(self, step: Command) -> Fault | None:
        if (order := self.belt.orders.get(step.location or "", step.order)) != step.order:
            return Fault(WINDOW_IN_USE, f"{step.location} holds pieces of order {order}.")
        return None

    def claim(self, on: bool) -> None:
        super().claim(on)
        if on:
            self.belt.filling[self] = self.table.zone
        else:
            self.belt.filling.pop(self, None)

    def apply(self, step: Command) -> None:
        self._eject(step, step.quantity or 0)

    def stop_short(self) -> None:
        """The cycles that it had finished stay on the belt."""
        now_s, step = self.world.agenda.now_s, self.step
        if step and now_s < self.end_s:
            cycles = int((now_s - self.start_s) / self.table.cycle_s)
            if pieces := min(cycles * self.table.pieces_per_cycle, step.quantity or 0):
                self._eject(step, pieces)

    def _eject(self, step: Command, pieces: int) -> None:
        world, sku, window = self.world, self.table.sku, step.location or ""
        goods = self.belt.goods[sku]
        self.taken = taken = min(pieces, goods.channel)
        goods.channel -= taken
        if taken and world.emulates(self.id):  # news of a real one can come after packing
            self.belt.orders[window] = step.order or ""
        self.log("dispense", window, None, sku, step.order, taken)
