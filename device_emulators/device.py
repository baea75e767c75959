"""The course of a step: travel, a check, handling, and then its effect."""

from device_emulators.codes import JAM, LOAD_IN_USE, UNSUPPORTED
from device_emulators.floor import Spot
from device_emulators.moves import Move
from device_emulators.plc import Plc
from device_emulators.world import World
from wcs.protocol.devices import LINE_EMPTY, NO_ROOM, SLOT_EMPTY, WRONG_LOAD, Command, Fault
from wcs.site.places import DeviceSpec

JAMMED = (JAM, "The drive is blocked.")


class Device(Plc):
    """Most steps carry the first load of `source` to `target`. Each kind says which those are."""

    __slots__ = (
        "end_s", "handling", "handling_s", "jammed", "source", "start_s", "step", "target",
        "unfinished",
    )  # fmt: skip

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        self.step: Command | None = None
        self.source: Spot | None = None
        self.target: Spot | None = None
        self.start_s = self.handling_s = self.end_s = 0.0
        self.handling = False  # the step is past its check, and holds its claims
        self.jammed = False  # the next step will fail
        self.unfinished: Command | None = None  # the last step, if it failed

    # What a kind of equipment fills in.

    def plan(self, step: Command) -> float | Fault:
        """Set `source`, `target` and `handling_s`, and return the seconds of travel."""
        return Fault(UNSUPPORTED, f"{self.id} has no step {step.op!r}.")

    def check(self, step: Command) -> Fault | None:
        """What must hold when handling begins."""
        if (source := self.source) is not None:
            if not source.loads:
                code = SLOT_EMPTY if source.place.depth else LINE_EMPTY
                return Fault(code, f"There is no load at {source.place.name}.")
            if (found := source.loads[0].label) != step.load:
                return Fault(WRONG_LOAD, found)
            if source.gripped:
                return Fault(LOAD_IN_USE, found)
        if (target := self.target) is not None and not target.has_room:
            return Fault(NO_ROOM, f"There is no room at {target.place.name}.")
        return None

    def claim(self, on: bool) -> None:
        """Keep other devices from the load and from its new place, or let them again."""
        self.handling = on
        if self.source is not None:
            self.source.gripped = on
        if self.target is not None:
            self.target.promised += 1 if on else -1

    def apply(self, step: Command) -> None:
        """Make the step's effect real, and log it."""
        raise NotImplementedError

    def stop_short(self) -> None:
        """The step got as far as its location, and no further."""

    def sense(self) -> None:
        """Read `loads` and `room` from the floor."""

    def announce(self) -> None:
        """Let the devices that see the step's effect publish it."""
        for spot in (self.source, self.target):
            if spot is not None and spot.sensors:
                spot.changed()

    def push(self, location: str) -> bool:
        """Be moved there by hand, if that is possible."""
        return False

    def save(self) -> dict[str, str]:
        """What a restart of the plant must keep, beyond the loads and the mode."""
        return {}

    def restore(self, saved: dict[str, str]) -> None:
        """Raises ValueError. A device that is new to the site is given nothing."""

    # The course itself.

    def begin(self, step: Command) -> None:
        self.step, self.start_s, self.unfinished = step, self.world.agenda.now_s, None
        self._set_off()

    def _set_off(self) -> None:
        agenda, others, step = self.world.agenda, self.world.others, self.step
        assert step is not None
        travel_s = self.plan(step)
        if isinstance(travel_s, Fault):
            if not (others and others.may_explain(self, travel_s, self._set_off, planned=False)):
                self.fail(travel_s)
            elif self.status != "busy":
                self.status = "busy"
                self.publish()
        elif self.jammed:
            self.jammed = False
            self.fail(Fault(*JAMMED))
        else:
            self.status = "busy"
            if not self.world.terse:
                self.publish()
            if step.op == "move":
                agenda.at(agenda.now_s + travel_s, self._end)
            elif travel_s:
                agenda.at(agenda.now_s + travel_s, self._grip)
            else:
                self._grip()

    def _grip(self) -> None:
        assert self.step is not None
        if (fault := self.check(self.step)) is not None:
            others = self.world.others
            if not (others and others.may_explain(self, fault, self._grip, planned=True)):
                self.stop_short()
                self.fail(fault)
        else:
            self.claim(True)
            agenda = self.world.agenda
            self.end_s = agenda.now_s + self.handling_s
            agenda.at(self.end_s, self._end)

    def _end(self) -> None:
        step, self.step = self.step, None
        assert step is not None
        if self.handling:
            self.claim(False)
        self.apply(step)
        if self.world.others:
            self.world.others.stepped(self, step)
        self.sense()
        self.status = "done"
        self.publish()
        self.announce()

    def fail(self, fault: Fault) -> None:
        self.unfinished, self.step = self.step, None
        self.start_s = self.world.agenda.now_s  # of whatever an operator does about it
        self.status, self.fault = "failed", fault
        self.publish()

    def abort(self, fault: Fault) -> None:
        """End the step in progress with no load moved."""
        self.world.agenda.cancel(self._grip, self._end)
        if self.handling:
            self.claim(False)
            self.stop_short()
        self.fail(fault)

    def check_again(self) -> None:
        """Fail a step whose load or place has been tampered with since handling began."""
        if self.handling and self.step is not None:
            self.claim(False)
            fault = self.check(self.step)
            self.claim(True)
            if fault is not None:
                self.abort(fault)

    def notice(self) -> None:
        """Publish, if what it sees has changed."""
        loads, room = self.loads, self.room
        self.sense()
        if loads != self.loads or room != self.room:
            self.report()

    def log(
        self,
        op: str,
        location: str,
        load: str | None,
        sku: str | None = None,
        order: str | None = None,
        quantity: int | None = None,
        into: str | None = None,
    ) -> None:
        if (log := self.world.log) is not None:
            start_s, end_s = self.start_s, self.world.agenda.now_s
            log(Move(self.id, op, location, load, start_s, end_s, sku, order, quantity, into))
