"""A device, as the controller knows it: its step in flight, and whether it can take another."""

from typing import Literal

from wcs.control.errors import Wait
from wcs.control.floor import Decision, Floor
from wcs.control.records import DeviceRecord, Step
from wcs.control.stops import SITE, is_stopped
from wcs.protocol.devices import INTERRUPTED, Command, Fault, Op, State
from wcs.site.places import Place

Condition = Literal[
    "ready",
    "unheard",
    "paused",
    "out_of_service",
    "silent",
    "manual",
    "stopped",
    "in_doubt",
    "faulted",
    "overdue",
]

# What each condition means, and the alarm that stands for as long as it does.
CONDITIONS: dict[Condition, tuple[str, str | None]] = {
    "unheard": ("has not reported yet", None),
    "paused": ("is paused", None),
    "out_of_service": ("is out of service", None),
    "silent": ("has stopped reporting, or does not answer", "device_silent"),
    "manual": ("is in manual mode", "device_manual"),
    "stopped": ("is stopped", "device_stopped"),
    "in_doubt": ("was interrupted, and may or may not have finished its step", "step_in_doubt"),
    "faulted": ("has a fault", "device_fault"),
    "overdue": ("has not finished its step in time", "step_overdue"),
}


class Device:
    """Each kind of device says what to do next, and what a finished step has changed."""

    healable = frozenset({INTERRUPTED})  # fault codes that need no person
    shared_alarms: frozenset[Condition] = frozenset()  # its equipment raises these for it
    slack_s = 0.0  # added to its deadlines
    decision: str | None = None  # the name under which its decisions are timed

    def __init__(self, floor: Floor, name: str) -> None:
        self.floor = floor
        self.id = name
        self.spec = floor.layout.devices[name]
        # A stop on any of these is a stop on the device.
        self._within = name, self.spec.owner, floor.layout.wholes.get(self.spec.owner, name)
        self.record = floor.device_records.get(name) or DeviceRecord(name, self.spec.start)
        self.place = floor.layout.find(self.record.location) or floor.layout[self.spec.start]
        self.state: State | None = None  # the latest that can be believed
        self.state_s = floor.now_s  # when it came
        self.condition: Condition = "unheard"
        self.usable = False  # it can be given a step
        self.down = False  # work should be routed round it
        self.wait: Wait | None = None  # why it is standing still with work to do
        self.busy_s = 0.0
        # Kept by the link.
        self.heard_s = self.sent_s = self.counted_from_s = floor.now_s
        self.shown = False  # a state has shown the step in flight
        self.silent = self.overdue = False
        self.fault: Fault | None = None  # one that needs a person
        self.strikes = 0  # faults healed in a row
        self.unsure = True  # it may have been moved without a command
        self._decide = self.decide
        if self.decision:
            self._decide = floor.run.stopwatch(self.decision, self.decide)
        self.turn: Decision = self._take_turn
        floor.handlers[name] = self
        if step := self.record.step:
            floor.in_hand.update(dict.fromkeys(step.loads, self))

    def decide(self) -> None:
        """Command the next step, if there is one."""

    def observe(self, state: State) -> None:
        """Take note of what it senses, whatever it is doing."""

    def happened(self, step: Step, state: State, done: bool) -> bool | None:
        """Whether a step that is over had its effect. None if the state cannot tell."""
        return done

    def finish(self, step: Step, state: State, happened: bool) -> None:
        """Record what a step has changed."""

    def heal(self, step: Step, fault: Fault) -> None:
        """See to it that a step which failed for a healable cause is not just tried again."""

    def reconcile(self, state: State) -> None:
        """Between steps, make the records agree with what it reports."""

    def check(self) -> None:
        """Called a few times a second, to notice what has failed to happen."""

    def could_put_back(self) -> bool:
        return False

    def wake(self) -> None:
        if self.record.step is None:
            self.floor.woken[self.turn] = None

    def _take_turn(self) -> None:
        if self.usable and self.record.step is None:
            self.wait = None
            self._decide()

    def command(self, op: Op, place: Place | None, load: str | None, expected_s: float) -> None:
        self.begin(Step(op, place.name if place else None, load, self.floor.now_s, expected_s))

    def begin(self, step: Step) -> None:
        record, floor = self.record, self.floor
        record.seq += 1
        record.step = step
        floor.out.records[record] = True
        for name in step.loads:
            floor.in_hand[name] = self
        self.shown = False
        self.counted_from_s = floor.now_s
        self.send(step)

    def send(self, step: Step) -> None:
        record, floor = self.record, self.floor
        self.sent_s = floor.now_s
        if step.resetting:
            step = Step("reset", None, None, 0.0, 0.0)
        floor.out.commands.append(
            Command(
                step.op,
                floor.run.epoch,
                record.boot,
                record.seq,
                step.location,
                step.load,
                step.sku,
                step.quantity,
                step.order,
                step.into,
                device=self.id,
            )
        )

    def end(self, step: Step, state: State, happened: bool) -> None:
        floor = self.floor
        self.record.step = None
        floor.out.records[self.record] = True
        for name in step.loads:
            if floor.in_hand.get(name) is self:
                del floor.in_hand[name]
        self.busy_s += min(floor.now_s - step.start_s, 2 * step.expected_s)
        self.overdue = False
        floor.woken[self.turn] = None
        if step.op != "reset":
            self.finish(step, state, happened)
            if happened:
                self.strikes = 0

    def locate(self, place: Place) -> None:
        self.place, self.record.location = place, place.name
        self.floor.out.records[self.record] = True

    def refresh(self) -> None:
        """Work out its condition afresh, with the alarm and the rerouting that follow."""
        floor, condition = self.floor, self._condition()
        own_pause = is_stopped(floor, "paused", *self._within)
        down = own_pause or condition not in ("ready", "unheard", "paused")
        usable = condition == "ready" and self.state is not None and self._is_at_our_command()
        if condition != self.condition or down != self.down:
            self.condition, self.down, self.counted_from_s = condition, down, floor.now_s
            self._show_alarms()
            floor.review(self.spec.owner)
        if usable and not self.usable:
            self.wake()
        self.usable = usable

    def _is_at_our_command(self) -> bool:
        status = self.state.status if self.state else "idle"
        return self.record.step is not None or status not in ("busy", "failed")

    def _condition(self) -> Condition:
        floor, step = self.floor, self.record.step
        if is_stopped(floor, "out_of_service", *self._within):
            return "out_of_service"
        if self.silent:
            return "silent"
        if self.state is None:
            return "unheard"
        if self.state.mode != "auto":
            return self.state.mode
        if step and step.in_doubt:
            return "in_doubt"
        if self.fault:
            return "faulted"
        if self.overdue:
            return "overdue"
        return "paused" if is_stopped(floor, "paused", *self._within, SITE) else "ready"

    def _show_alarms(self) -> None:
        step, aboard = self.record.step, self.floor.inventory.lines.get(self.id)
        load = step.load if step and step.load else aboard[0].id if aboard else None
        for condition, (_, code) in CONDITIONS.items():
            if code and condition != self.condition and condition not in self.shared_alarms:
                self.floor.alarms.end(code, self.id)
        if self.condition in self.shared_alarms:
            return
        if self.condition != "ready" and (code := CONDITIONS[self.condition][1]):
            detail, location = self.why().detail, self.place.name
            self.floor.alarms.sound(
                code, self.id, detail, device=self.id, load=load, location=location
            )

    def why(self) -> Wait:
        """What keeps it from the next load in line."""
        step = self.record.step
        doing = f"{step.op} {step.load or ''} at {step.location or self.place.name}" if step else ""
        doing = doing.replace("  ", " ")
        if self.condition != "ready":
            cause = f" ({self.fault})" if self.fault else ""
            during = f" Its step: {doing}." if step else ""
            meaning = CONDITIONS[self.condition][0]
            return Wait(f"device_{self.condition}", f"{self.id} {meaning}{cause}.{during}")
        if step:
            return Wait("device_busy", f"{self.id} is at work: {doing}.")
        return self.wait or Wait("device_busy", f"{self.id} has yet to come to it.")
