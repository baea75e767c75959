"""The device at a station: a tote is presented, and a quantity is confirmed."""

from collections.abc import Callable

from wcs.control.devices.device import Device
from wcs.control.errors import Refusal
from wcs.control.floor import Decision, Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.protocol.devices import LINE_EMPTY, WRONG_LOAD, Fault, State
from wcs.site.conveyor import Station as Spec


class Picker(Device):
    healable = Device.healable | {LINE_EMPTY, WRONG_LOAD}
    slack_s = 120.0  # people keep to no motion model

    def __init__(
        self, floor: Floor, spec: Spec, serve: Decision, taken: Callable[[Step, int | None], None]
    ) -> None:
        super().__init__(floor, f"{spec.id}.station")
        self.presented: str | None = None
        self._station, self._serve, self._taken = spec, serve, taken

    def decide(self) -> None:
        self.floor.woken[self._serve] = None

    def observe(self, state: State) -> None:
        presented = state.loads[0] if state.loads else None
        if presented != self.presented:
            self.presented = presented
            self.wake()

    def presents(self, tote: Load) -> bool:
        return self.presented == tote.id

    def take(self, tote: Load, order: str, units: int) -> None:
        takes_s = self._station.take_s(units)
        queue, now_s = self._station.queue, self.floor.now_s
        self.begin(Step("take", queue, tote.id, now_s, takes_s, tote.sku, units, order))

    def happened(self, step: Step, state: State, done: bool) -> bool | None:
        """A tote looks the same before and after, so only the station's word can tell."""
        return done if done or state.status == "failed" else None

    def finish(self, step: Step, state: State, happened: bool) -> None:
        asked = step.quantity or 0
        taken = asked if state.taken is None else min(state.taken, asked)
        self._taken(step, taken if happened else None)

    def heal(self, step: Step, fault: Fault) -> None:
        self.presented = None


class ScreenPicker(Picker):
    """A picker who confirms in the control room. The conveyor says which tote is presented."""

    def __init__(
        self, floor: Floor, spec: Spec, serve: Decision, taken: Callable[[Step, int | None], None]
    ) -> None:
        super().__init__(floor, spec, serve, taken)
        self.state = State("screen", 0)

    def presents(self, tote: Load) -> bool:
        return True

    def send(self, step: Step) -> None:
        """The screen shows the step in flight."""

    def confirm(self, seq: int, taken: int) -> None:
        step = self.record.step
        if step is None or seq != self.record.seq:
            raise Refusal("not_current", f"That pick is over. Look at {self.spec.owner} again.")
        if taken > (step.quantity or 0):
            raise Refusal("too_many", f"The pick is for {step.quantity}. Put the rest back.")
        self.end(step, State("screen", 0, taken=taken), True)
