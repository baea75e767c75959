"""The people at stations that have only a screen: they do each step once, and confirm it."""

from collections.abc import Callable

from device_emulators.moves import Move
from device_emulators.trials.mischief import Mischief
from wcs.control.records import Step
from wcs.protocol.verbs import Confirm

GLANCE_S = 5.0


class Screens:
    def __init__(self, mischief: Mischief, log: Callable[[Move], None]) -> None:
        self.plant, self.network, self.host = mischief.plant, mischief.network, mischief.host
        self._tampering, self._log = mischief.tampering, log
        self._specs = [spec for spec in mischief.layout.devices.values() if not spec.wired]
        self._taken: dict[tuple[str, int], int] = {}
        if self._specs:
            self.network.after(GLANCE_S, self._glance)

    def _glance(self) -> None:
        self.network.after(GLANCE_S, self._glance)
        for spec in self._specs:
            record = self.host.controller.devices[spec.id].record if self.host.controller else None
            if record and record.step:
                if (key := (spec.id, record.seq)) not in self._taken:
                    self._taken[key] = self._do(spec.id, record.step)
                taken = self._taken[key]
                self.host.operate(Confirm(by="script", target=spec.owner, step=key[1], taken=taken))

    def _do(self, device: str, step: Step) -> int:
        plant, now_s = self.plant, self.network.now_s
        load, at = step.load or "", step.location or ""
        units = taken = plant.quantity(load) or 0
        if step.op != "count":
            taken = min(units, step.quantity or 0)
            plant.faults.set_quantity(load, units - taken, now_s)
        if step.into and taken:
            self._tampering.set_units(plant, step.into, 0, now_s)  # what was left is tipped out
            where = plant.loads()[step.into]
            plant.faults.put_load(step.into, where, now_s, sku=step.sku, quantity=taken)
        move = Move(device, step.op, at, load, now_s, now_s, step.sku, step.order, taken, step.into)
        self._log(move)
        return taken
