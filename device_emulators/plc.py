"""A device's end of the link: which commands it obeys, and the state that it publishes."""

from typing import get_args

from device_emulators.world import World
from wcs.protocol.devices import Command, Fault, Mode, Op, State, StepStatus
from wcs.site.places import DeviceSpec

OBEYS: dict[StepStatus, frozenset[str]] = {
    "idle": frozenset(get_args(Op)),
    "busy": frozenset(),
    "done": frozenset(get_args(Op)),
    "failed": frozenset({"reset"}),
}


class Plc:
    __slots__ = (
        "boot", "down", "epoch", "fault", "halted", "id", "loads", "location", "mode", "n", "owner",
        "room", "selector", "seq", "silent", "status", "taken", "world",
    )  # fmt: skip

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        self.id = spec.id
        self.owner = spec.owner
        self.world = world
        self.silent = False  # its link is cut
        self.selector: Mode = "auto"  # its key switch
        self.halted = False  # by an emergency stop, which overrides the switch
        self.mode: Mode = "auto"
        self.location = spec.start
        self.loads: tuple[str, ...] = ()
        self.room: int | None = None
        self._forget()

    def _forget(self) -> None:
        self.down = False
        self.boot = f"{self.world.rng.getrandbits(48):012x}"
        self.n = self.epoch = self.seq = 0
        self.status: StepStatus = "idle"
        self.fault: Fault | None = None
        self.taken: int | None = None

    def restart(self) -> None:
        self._forget()
        self.publish()

    def switch(self, selector: Mode, halted: bool) -> None:
        self.selector, self.halted = selector, halted
        self.mode = "stopped" if halted else selector

    def hear(self, command: Command) -> None:
        if self.down or self.silent:
            return
        op, seq = command.op, command.seq
        if op == "sync":
            if command.boot in (None, self.boot):
                self.epoch = max(self.epoch, command.epoch)
                self.publish()
        elif command.boot != self.boot or seq is None:
            return
        elif seq == self.seq:
            self.publish()  # the controller has missed the answer
        elif (
            seq > self.seq
            and command.epoch >= self.epoch
            and self.mode == "auto"
            and op in OBEYS[self.status]
        ):
            self.epoch, self.seq = command.epoch, seq
            self.fault = self.taken = None
            if op == "reset":
                self.status = "done"
                self.publish()
            else:
                self.begin(command)

    def begin(self, step: Command) -> None:
        raise NotImplementedError

    def report(self) -> None:
        """Publish a change. On a terse link, the end of the step will carry it."""
        if self.status != "busy" or not self.world.terse:
            self.publish()

    def publish(self) -> None:
        if self.down or self.silent:
            return
        self.n += 1
        self.world.publish(
            State(
                self.boot,
                self.n,
                self.epoch,
                self.seq,
                self.mode,
                self.status,
                self.location,
                self.loads,
                self.fault,
                self.room,
                self.taken,
                self.id,
            )
        )
