"""The device link: commands down, whole states up."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter

UNREADABLE = "?"  # in place of a load's id
TEST_STRIDE = 10_000  # a `wcs conform` that leaves all as it was raises the seq by exactly this

Op = Literal[
    "move", "pick", "drop", "send", "take", "reject", "reset", "sync", "decant", "count", "merge",
    "split", "dispense",
]  # fmt: skip
# Steps on what a load or a channel holds. Only the device's word can tell whether one was done.
UNIT_STEPS = frozenset({"take", "decant", "count", "dispense"})
Mode = Literal["auto", "manual", "stopped"]
StepStatus = Literal["idle", "busy", "done", "failed"]
Counter = Annotated[int, Field(ge=0, lt=2**62)]
Word = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f]*$")]

# Fault codes that the controller acts on. Any other code waits for an operator.
SLOT_EMPTY = "slot_empty"  # a pick found no load
SLOT_OCCUPIED = "slot_occupied"  # a drop found a load in the slot
WRONG_LOAD = "wrong_load"  # another load is in the slot, or first in the line
FRONT_OCCUPIED = "front_occupied"  # depth 2 is behind a load
LINE_EMPTY = "line_empty"  # nothing stands in the buffer or infeed
NO_ROOM = "no_room"  # the buffer, outfeed or loop is full
OUT_OF_REACH = "out_of_reach"  # not for this device and step, or on another tier
SHUTTLE_NOT_READY = "shuttle_not_ready"  # not empty and at rest at the transfer station
TIER_OCCUPIED = "tier_occupied"  # by the shuttle that the detail names
INTERRUPTED = "interrupted"  # the device left `auto` during the step


@dataclass(slots=True)
class Command:
    op: Op
    epoch: Counter
    boot: Word | None = None  # only a `sync` may leave it out
    seq: Counter | None = None  # a `sync` has none
    location: Word | None = None
    load: Word | None = None
    sku: Word | None = None
    quantity: Counter | None = None
    order: Word | None = None
    into: Word | None = None  # a second load, which receives what is taken from the first
    device: str = ""  # travels in the topic


@dataclass(slots=True)
class Fault:
    code: Annotated[str, Field(coerce_numbers_to_str=True, max_length=200, pattern=r"^[^\x00]*$")]
    detail: Annotated[str, Field(max_length=1000, pattern=r"^[^\x00]*$")] = ""

    def __str__(self) -> str:
        return f"{self.code}: {self.detail.rstrip('.')}" if self.detail else self.code


@dataclass(slots=True)
class State:
    boot: Word
    n: Counter
    epoch: Counter = 0
    seq: Counter = 0
    mode: Mode = "auto"
    status: StepStatus = "idle"
    location: Word | None = None
    loads: Annotated[tuple[Word, ...], Field(max_length=256)] = ()
    fault: Fault | None = None
    room: Counter | None = None  # outfeeds
    taken: Counter | None = None  # the units taken, decanted, counted or dispensed
    device: str = ""  # travels in the topic


_COMMAND = TypeAdapter(Command)
_STATE = TypeAdapter(State)


def encode_command(command: Command) -> bytes:
    return _COMMAND.dump_json(command, exclude={"device"}, exclude_none=True)


def decode_command(device: str, payload: bytes) -> Command:
    """Raises pydantic's ValidationError."""
    command = _COMMAND.validate_json(payload)
    command.device = device
    return command


def encode_state(state: State) -> bytes:
    unused = {name for name in ("room", "taken") if getattr(state, name) is None}
    return _STATE.dump_json(state, exclude={"device", *unused})


def decode_state(device: str, payload: bytes) -> State:
    """Raises pydantic's ValidationError."""
    state = _STATE.validate_json(payload)
    state.device = device
    return state
