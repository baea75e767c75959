"""What the gateway knows of one device, over one connection. It does no I/O."""

import math
from collections import deque
from collections.abc import Collection

import structlog

from adapters.plc.block import SIGNALS, Block
from adapters.plc.numbers import DOES_NOT_FIT, MARK, WRAP
from adapters.plc.tags import Value
from adapters.plc.values import (
    Nonsense,
    Values,
    checksum,
    command_values,
    could_be_meant,
    misfit,
    state_from,
)
from wcs.protocol.devices import Command, State
from wcs.site.site import Timing

WAITING = 8  # commands; the controller repeats any that are pushed out
SWAPPED_MARK = (MARK & 0xFFFF) << 16 | MARK >> 16
TOO_LONG = "An id or the quantity of the step is more than the PLC's tags hold."

log = structlog.get_logger()


class Channel:
    def __init__(self, block: Block, timing: Timing) -> None:
        self.block, self._timing = block, timing
        self._signals: dict[str, Value] = dict.fromkeys(SIGNALS, 0)  # as last read or written
        self._told: tuple[Value, Value] | None = None  # the version that needs no reading
        self._changed_s = math.inf
        self._beat_s = -math.inf
        self._free = False  # the PLC has taken the last command
        self._free_s = math.inf  # when that was last so; infinite once the wait is logged
        self._waiting: deque[Command] = deque(maxlen=WAITING)
        self._refusal: tuple[int | None, str] = None, TOO_LONG
        self._garbled: Value | None = None
        self._trouble: str | None = None

    def offer(self, command: Command) -> None:
        if could_be_meant(command) and command not in self._waiting:
            self._waiting.append(command)

    @property
    def polled(self) -> Collection[str]:
        """While all is well and no command is under way, only `revision` can bring news."""
        return ("revision",) if self._free and self._trouble is None else SIGNALS

    def see(self, polled: Values, now_s: float) -> None:
        before, signals = self.version, self._signals
        signals.update(polled)
        if "ticket" in polled:
            self._free = signals["ack"] == signals["ticket"]
        if self._told is None:
            # What stands there may be a stopped PLC's last word. A running one answers this.
            self._told, self._changed_s, self._free_s = self.version, now_s, now_s
            self._waiting.appendleft(Command("sync", 0))
        elif self.version != before:
            self._changed_s = now_s
        if not self.marked:
            mark = signals["mark"]
            cure = "Set word_order the other way" if mark == SWAPPED_MARK else "Check its address"
            self._complain(
                f"mark is {mark:#010x}, not {MARK:#010x}. {cure}, and that the PLC runs."
            )
            self._waiting.clear()
        elif now_s - self._changed_s > self._timing.silence:
            self._complain("revision stands still. Check that the PLC runs.")
            self._waiting.clear()
        elif self._free or self._trouble is not None:
            self._free_s = now_s
        elif self._changed_s - self._free_s > self._timing.silence:  # it runs, yet takes nothing
            cure = "Check the addresses of both, and that the PLC sets ack to each ticket."
            log.error("ack does not follow ticket", device=self.block.device, cure=cure)
            self._free_s = math.inf

    @property
    def marked(self) -> bool:
        """Nothing is written to memory that may be another program's."""
        return self._signals["mark"] == MARK

    @property
    def version(self) -> tuple[Value, Value]:
        return self._signals["boot"], self._signals["revision"]

    @property
    def has_news(self) -> bool:
        """An odd revision means that the PLC is writing."""
        boot, revision = self.version
        return self.marked and self.version != self._told and boot != 0 and int(revision) % 2 == 0

    def state(self, values: Values) -> State | None:
        """From values that were read between two polls of the same version."""
        self._told = self.version
        try:
            state = state_from(self.block, self.version[0], values)
        except Nonsense as error:
            self._complain(f"{error}.")
            return None
        if self._trouble is not None:
            log.info("the device reports again", device=self.block.device)
            self._trouble = None
        if (garbled := values["state_garbled"]) and garbled != self._garbled:
            cure = "If this goes on, check text_order, the lengths and the PLC's checksum."
            log.warning("the PLC has dropped garbled commands", device=state.device, cure=cure)
        self._garbled = garbled
        if state.fault and state.fault.code == DOES_NOT_FIT and not state.fault.detail:
            seq, why = self._refusal
            state.fault.detail = why if seq == state.seq else TOO_LONG
        return state

    @property
    def has_command(self) -> bool:
        return self.marked and self._free and bool(self._waiting)

    def next_command(self, now_s: float) -> tuple[Values, Values]:
        """The payload, and the ticket that is to be written after it."""
        command = self._waiting.popleft()
        if why := misfit(self.block, command):
            self._refusal = command.seq, why
            log.warning("refused a step", device=self.block.device, cause=why)
        self._free, ticket = False, self._count("ticket")
        values = command_values(self.block, command)
        payload = {**values, "check": checksum(values, ticket), **self.next_beat(now_s)}
        return payload, {"ticket": ticket}

    def owes_beat(self, now_s: float) -> bool:
        return self.marked and now_s - self._beat_s >= self._timing.heartbeat

    def next_beat(self, now_s: float) -> Values:
        self._beat_s = now_s
        return {"beat": self._count("beat")}

    def _count(self, name: str) -> int:
        self._signals[name] = count = (int(self._signals[name]) + 1) % WRAP
        return count

    def _complain(self, trouble: str) -> None:
        if trouble != self._trouble:
            log.error("the device is silent", device=self.block.device, cause=trouble)
            self._trouble = trouble
