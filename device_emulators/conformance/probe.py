"""Stands in for the controller before one device: it commands, waits, and watches for a rival."""

from collections.abc import Callable
from math import inf

from device_emulators.conformance.link import Heard, Link
from device_emulators.conformance.results import Halted, Refused
from wcs.protocol.devices import Command, Op, State
from wcs.protocol.events import Status
from wcs.site.site import Timing

PATIENCE = 4  # times the site file's figure: a slow drive is to be measured, not given up on


class Probe:
    """Raises Refused once a controller shows itself, and Halted if the device cannot go on."""

    def __init__(self, link: Link, device: str, timing: Timing, speed: float) -> None:
        self.link, self.device, self.timing, self.speed = link, device, timing, speed
        self.state = State("", -1, device=device)
        self.heard_s = -inf
        self.epoch = self.seq = 0  # the highest that we have sent
        self.in_charge = False
        self.states = self.retained = 0
        self.flaw: str | None = None  # the first that its states have shown

    def take_charge(self) -> None:
        self.epoch, self.seq, self.in_charge = self.state.epoch, self.state.seq, True

    def command(self, op: Op, location: str | None = None, load: str | None = None) -> Command:
        """The next one, not yet sent."""
        self.seq += 1
        boot = self.state.boot
        return Command(op, self.epoch, boot, self.seq, location, load, device=self.device)

    async def until(self, holds: Callable[[State], bool], within_s: float) -> bool:
        """Whether a new state comes in time, of which this holds."""
        end_s = self.link.now_s + within_s
        while heard := await self.link.hear(end_s):
            if self._note(heard) and holds(self.state):
                return True
        return False

    async def listen(self, span_s: float) -> None:
        await self.until(lambda state: False, span_s)

    async def insist(self, command: Command, shown: Callable[[State], bool]) -> bool:
        """Repeat it until a state shows it, as the controller would."""
        await self.listen(0.0)  # word of a controller may be waiting
        end_s = self.link.now_s + self.timing.silence
        while self.link.now_s < end_s:
            self.link.send(command)
            if await self.until(shown, self.timing.resend):
                return True
        return False

    async def start(self, command: Command) -> None:
        if not await self.insist(command, lambda state: state.seq == command.seq):
            raise Halted(f"It did not take up {words(command)} in {self.timing.silence:g} s.")

    async def come_to_rest(self, expected_s: float) -> None:
        limit_s = PATIENCE * expected_s / self.speed + self.timing.step_margin
        busy = self.state.status == "busy"
        if busy and not await self.until(lambda state: state.status != "busy", limit_s):
            raise Halted(
                f"Its step had not ended after {limit_s:.1f} s. If it is emulated, give both"
                " commands the same --speed."
            )

    async def attempt(self, command: Command, expected_s: float = 0.0) -> float:
        """Returns the wall seconds until it ended, well or badly."""
        sent_s = self.link.now_s
        await self.start(command)
        await self.come_to_rest(expected_s)
        return self.heard_s - sent_s

    async def do(self, command: Command, expected_s: float = 0.0) -> float:
        took_s = await self.attempt(command, expected_s)
        self.require_done(command)
        return took_s

    def require_done(self, command: Command) -> None:
        """A fault that we did not provoke is for a person to look at, so it is never reset."""
        state = self.state
        if state.status != "done" or state.fault:
            raise Halted(f"After {words(command)} it reports {standing(state)}.")
        if command.location and state.location != command.location:
            raise Halted(f"After {words(command)} it reports the location {state.location}.")

    def _note(self, heard: Heard) -> bool:
        """Whether it is a new state."""
        message, last = heard.message, self.state
        if isinstance(message, Status):
            if message.state != "offline":
                raise Refused(f"A controller is active on the site, with epoch {message.epoch}.")
            return False
        if isinstance(message, str):
            self.flaw = self.flaw or f"A state cannot be read: {message.rstrip('.')}."
            return False
        if heard.retained:
            self.retained += 1
            return False
        if message.boot == last.boot and message.n <= last.n:
            if message.n == last.n and message != last:
                self.flaw = self.flaw or f"Two different states both have n = {last.n}."
            return False
        self.state, self.heard_s = message, heard.at_s
        self.states += 1
        if self.in_charge:
            self._guard(message, last)
        return True

    def _guard(self, state: State, last: State) -> None:
        if state.boot != last.boot:
            raise Halted(f"It restarted: its boot changed from {last.boot} to {state.boot}.")
        if state.epoch > self.epoch or state.seq > self.seq:
            raise Refused(
                f"A controller is commanding {self.device}: it reports epoch {state.epoch} and"
                f" seq {state.seq}, above ours."
            )
        if state.mode != "auto":
            raise Refused(f"{self.device} was switched to {state.mode}.")

    def sync(self, epoch: int) -> Command:
        return Command("sync", epoch, device=self.device)


def words(command: Command) -> str:
    return f"`{' '.join(filter(None, (command.op, command.load, command.location)))}`"


def standing(state: State) -> str:
    return f"`{state.status}`" + (f" ({state.fault})" if state.fault else "")
