"""The device at a station: a load is presented, and a quantity is confirmed."""

from collections.abc import Callable

from wcs.control.devices.device import Device
from wcs.control.errors import Refusal
from wcs.control.floor import Decision, Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.protocol.devices import LINE_EMPTY, WRONG_LOAD, Fault, State
from wcs.site.stations import Workstation

# A step has ended, with these units, or with None if it was not done.
Taken = Callable[[Step, int | None], None]


class Picker(Device):
    healable = Device.healable | {LINE_EMPTY, WRONG_LOAD}
    slack_s = 120.0  # people keep to no motion model

    def __init__(self, floor: Floor, spec: Workstation, serve: Decision, taken: Taken) -> None:
        super().__init__(floor, f"{spec.id}.station")
        self.presented: tuple[str, ...] = ()
        self._station, self._serve, self._taken = spec, serve, taken

    def decide(self) -> None:
        self.floor.woken[self._serve] = None

    def observe(self, state: State) -> None:
        if state.loads != self.presented:
            self.presented = state.loads
            self.wake()

    def can_handle(self, *loads: Load) -> bool:
        return self.usable and all(load.id in self.presented for load in loads)

    def take(self, tote: Load, order: str, units: int) -> None:
        takes_s, now_s = self._station.take_s(units), self.floor.now_s
        self.begin(Step("take", tote.location, tote.id, now_s, takes_s, tote.sku, units, order))

    def decant(self, pallet: Load, tote: Load, units: int) -> None:
        takes_s, now_s, sku = self._station.take_s(units), self.floor.now_s, pallet.sku
        self.begin(
            Step("decant", pallet.location, pallet.id, now_s, takes_s, sku, units, into=tote.id)
        )

    def count(self, load: Load) -> None:
        """Blind: the step does not say what the record expects."""
        takes_s = self._station.take_s(load.quantity or 0)
        self.begin(Step("count", load.location, load.id, self.floor.now_s, takes_s, load.sku))

    def happened(self, step: Step, state: State, done: bool) -> bool | None:
        """A load looks the same before and after, so only the station's word can tell."""
        if step.op == "count":
            return done  # counting again does no harm
        return done if done or state.status == "failed" else None

    def finish(self, step: Step, state: State, happened: bool) -> None:
        if step.op != "count":
            asked = step.quantity or 0
            taken = asked if state.taken is None else min(state.taken, asked)
            self._taken(step, taken if happened else None)
        elif happened and (load := self.floor.inventory.loads.get(step.load or "")):
            if state.taken is None:
                self.fault = Fault("no_count", "it ended a count without `taken`")
                return
            for listener in self.floor.on_count:
                listener(load, state.taken)

    def heal(self, step: Step, fault: Fault) -> None:
        self.presented = ()


class ScreenPicker(Picker):
    """A picker who confirms in the control room. The conveyor says which tote is presented."""

    def __init__(self, floor: Floor, spec: Workstation, serve: Decision, taken: Taken) -> None:
        super().__init__(floor, spec, serve, taken)
        self.state = State("screen", 0)

    def can_handle(self, *loads: Load) -> bool:
        return self.usable

    def send(self, step: Step) -> None:
        """The screen shows the step in flight."""

    def confirm(self, seq: int, taken: int) -> None:
        step = self.record.step
        if step is None or seq != self.record.seq:
            raise Refusal("not_current", f"That step is over. Look at {self.spec.owner} again.")
        if step.quantity is not None and taken > step.quantity:
            raise Refusal("too_many", f"The step is for {step.quantity}. Put the rest back.")
        self.end(step, State("screen", 0, taken=taken), True)
