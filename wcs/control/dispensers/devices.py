"""The devices of a dispenser line: its belt, and a dispenser for each SKU."""

from collections.abc import Callable

from wcs.control.devices.device import Device
from wcs.control.dispensers.stop_alarm import StopAlarm
from wcs.control.floor import Decision, Floor
from wcs.control.records import Step
from wcs.protocol.devices import State
from wcs.site.dispensers import Dispenser as Spec

# A step has ended with these pieces, and whether the channels then proved empty.
Dispensed = Callable[[Step, int, bool], None]


class LineDevice(Device):
    shared_alarms = frozenset({"stopped"})

    def __init__(self, floor: Floor, name: str, run: Decision, stop_alarm: StopAlarm) -> None:
        super().__init__(floor, name)
        self._run, self._stop_alarm = run, stop_alarm

    def decide(self) -> None:
        self.floor.woken[self._run] = None

    def _show_alarms(self) -> None:
        super()._show_alarms()
        self._stop_alarm.note(self)


class Belt(LineDevice):
    """Its location is the window that came onto the line last."""

    run_by_hand = False  # since its last move

    def happened(self, step: Step, state: State, done: bool) -> bool:
        return done or state.location == step.location

    def finish(self, step: Step, state: State, happened: bool) -> None:
        if happened and step.location:
            self.locate(self.floor.layout[step.location])
            self.run_by_hand = False

    def reconcile(self, state: State) -> None:
        place = self.floor.layout.find(state.location)
        is_window = place is not None and (place.kind, place.owner) == ("loop", self.spec.owner)
        if place and is_window and place is not self.place:
            self.locate(place)
            self.run_by_hand = True
            self.wake()


class Dispenser(LineDevice):
    def __init__(
        self, floor: Floor, spec: Spec, run: Decision, stop_alarm: StopAlarm, dispensed: Dispensed
    ) -> None:
        super().__init__(floor, spec.id, run, stop_alarm)
        self.table, self._dispensed = spec, dispensed

    def dispense(self, window: str, order: str, pieces: int) -> None:
        takes_s, sku = self.table.dispense_s(pieces), self.table.sku
        self.begin(Step("dispense", window, None, self.floor.now_s, takes_s, sku, pieces, order))

    def happened(self, step: Step, state: State, done: bool) -> bool | None:
        """A step that fails half way says how many came out. After a restart nobody knows."""
        if done:
            return True
        if state.status != "failed":
            return None
        return state.seq == self.record.seq and bool(state.taken)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        asked = step.quantity or 0
        taken = 0 if not happened else asked if state.taken is None else min(state.taken, asked)
        ran_its_course = happened and state.status == "done" and not step.in_doubt
        self._dispensed(step, taken, ran_its_course and taken < asked)
        self.floor.woken[self._run] = None
