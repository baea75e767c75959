"""The PLC's side of the handshake, for emulated devices: what a real PLC's program does."""

import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import structlog

from adapters.plc import memory
from adapters.plc.block import COMMAND, Block
from adapters.plc.numbers import DOES_NOT_FIT, MARK, WRAP
from adapters.plc.tags import Server, Value
from adapters.plc.values import Nonsense, Values, boot_word, checksum, command_from, state_values
from wcs.protocol.devices import UNREADABLE, Command, Fault, State
from wcs.site.site import Timing

WATCH_S = 0.1  # how often it looks at the heartbeats
MAILBOX = (*COMMAND, "check", "beat")

log = structlog.get_logger()


@dataclass(slots=True)
class Instance:
    """The program's own variables for one device."""

    block: Block
    state: State | None = None
    shown: bool = True
    revision: int = 0
    garbled: int = 0
    ack: Value = 0
    beat: Value = 0
    beat_s: float = -math.inf
    linked: bool = False
    refused: tuple[str, int | None] | None = None  # boot and seq


def boot_number(boot: str) -> int:
    return zlib.crc32(boot.encode()) or 1


class Program:
    """The devices themselves decide what to obey. Its calls must not overlap, but for `publish`."""

    def __init__(self, server: Server, blocks: Sequence[Block], timing: Timing) -> None:
        self._server, self._timing = server, timing
        self._instances = {block.device: Instance(block) for block in blocks}
        self._watched_s = -math.inf

    def publish(self, state: State) -> None:
        instance = self._instances[state.device]
        instance.state, instance.shown = state, False

    async def show(self) -> None:
        """Write the states that have changed, with an odd revision while it does."""
        due = [(it, it.state) for it in self._instances.values() if it.state and not it.shown]
        opening, payloads, closing = [], [], []
        for it, state in due:
            if state.status == "failed" and it.refused == (state.boot, state.seq):
                state = replace(state, fault=Fault(DOES_NOT_FIT))
            own = {"mark": MARK, "boot": boot_number(state.boot), "state_garbled": it.garbled}
            opening.append((it.block, {"revision": it.revision + 1}))
            payloads.append((it.block, own | state_values(it.block, state)))
            it.revision, it.shown = (it.revision + 2) % WRAP, True
            closing.append((it.block, {"revision": it.revision}))
        for values in (opening, payloads, closing):
            await memory.write(self._server, values)

    async def scan(self, now_s: float, hand_over: Callable[[Command], None]) -> None:
        instances = list(self._instances.values())
        if now_s - self._watched_s >= WATCH_S:
            self._watched_s = now_s
            beats = await self._server.read([it.block.tags["beat"] for it in instances])
            for it, beat in zip(instances, beats, strict=True):
                self._watch(it, beat, now_s)
        tickets = await self._server.read([it.block.tags["ticket"] for it in instances])
        for it, ticket in zip(instances, tickets, strict=True):
            if ticket != it.ack:
                (values,) = await memory.read(self._server, [(it.block, MAILBOX)])
                self._watch(it, values["beat"], now_s)
                it.ack = ticket
                await memory.write(self._server, [(it.block, {"ack": ticket})])
                if it.linked and (command := self._take(it, values)):
                    hand_over(command)

    def _watch(self, it: Instance, beat: Value, now_s: float) -> None:
        if beat != it.beat:
            it.beat, it.beat_s = beat, now_s
        linked = now_s - it.beat_s <= self._timing.silence
        if it.linked and not linked:
            log.warning("the gateway's heartbeat has stopped", device=it.block.device)
        it.linked = linked

    def _take(self, it: Instance, values: Values) -> Command | None:
        try:
            if values["check"] != checksum(values, it.ack):
                raise Nonsense("check")
            command, refused = command_from(it.block.device, values)
        except Nonsense:
            it.garbled = (it.garbled + 1) % WRAP
            return None
        if (state := it.state) is None:
            return None
        if command.boot is not None:
            if command.boot != boot_word(boot_number(state.boot)):
                return None
            command.boot = state.boot
        # The device has read a label that its tags could not hold.
        first = state.loads[0] if state.loads else ""
        if command.load == UNREADABLE and not it.block.fits("command_load", first):
            command.load = first
        if (command.seq or 0) > state.seq and state.status != "failed":
            it.refused = (state.boot, command.seq) if refused else None
        return command
