"""Commands and states as the values of a block's tags, and back."""

import re
from collections.abc import Mapping
from typing import Literal, TypeVar

from adapters.plc.block import COMMAND, Block, load_names
from adapters.plc.numbers import MODES, NONE, OPS, REFUSE, STATUSES
from adapters.plc.tags import Value
from wcs.protocol.devices import UNREADABLE, Command, Fault, Op, State

Values = Mapping[str, Value]
Name = TypeVar("Name", bound=str)

TEXTS = ("location", "load", "into", "sku", "order")
CHECK_FACTOR = 251
CHECK_MODULUS = 16_777_213  # the largest prime with which no sum outgrows 32 bits

_BOOT = re.compile(r"[0-9a-f]{8}")
_NO_ID = re.compile("[\x00-\x1f\ufffd]")


class Nonsense(Exception):
    """A tag holds what the handshake does not allow."""


def boot_word(number: Value) -> str:
    return f"{number:08x}"


def could_be_meant(command: Command) -> bool:
    """False for one that no PLC would obey, whatever its state."""
    if command.boot is not None and not (_BOOT.fullmatch(command.boot) and int(command.boot, 16)):
        return False
    return command.op == "sync" or (command.boot is not None and command.seq is not None)


def misfit(block: Block, command: Command) -> str | None:
    """Why the block cannot hold a step, if it cannot."""
    if command.op in ("sync", "reset"):
        return None
    for field in TEXTS:
        if not block.fits(name := f"command_{field}", text := getattr(command, field) or ""):
            return (
                f"The {field} {text} has {len(text.encode())} bytes,"
                f" and the PLC's tag holds {block.tags[name].length}."
            )
    if (command.quantity or 0) >= NONE:
        return f"The quantity {command.quantity} is more than the PLC's tag holds."
    return None


def command_values(block: Block, command: Command) -> dict[str, Value]:
    op = REFUSE if misfit(block, command) else command.op
    step = Command("sync", 0) if op in ("sync", "reset", REFUSE) else command
    return {
        "command_op": OPS[op],
        "command_boot": int(command.boot or "0", 16),
        **_halves("command_epoch", command.epoch),
        **_halves("command_seq", command.seq or 0),
        "command_quantity": _or_none(step.quantity),
        **{f"command_{field}": getattr(step, field) or "" for field in TEXTS},
    }


def command_from(device: str, values: Values) -> tuple[Command, bool]:
    """And whether it is refused. Raises Nonsense.

    A refusal becomes a `move` to nowhere, which every device fails at once.
    """
    op: Op | Literal["refuse"] = _word(OPS, "command_op", values)
    command = Command(
        "move" if op == "refuse" else op,
        _whole("command_epoch", values),
        boot_word(values["command_boot"]) if values["command_boot"] else None,
        None if op == "sync" else _whole("command_seq", values),
        quantity=_number("command_quantity", values),
        device=device,
    )
    for field in TEXTS:
        setattr(command, field, values[f"command_{field}"] or None)
    return command, op == REFUSE


def checksum(values: Values, ticket: Value) -> int:
    total = int(ticket)
    for name in COMMAND:
        value = values[name]
        parts = [*value.encode(), 0] if isinstance(value, str) else divmod(value, 1 << 16)
        for part in parts:
            total = (total * CHECK_FACTOR + part) % CHECK_MODULUS
    return total


def state_values(block: Block, state: State) -> dict[str, Value]:
    """An id that does not fit is told as unreadable. Only a sentence is ever shortened."""

    def whole(name: str, text: str) -> str:
        return text if block.fits(name, text) else UNREADABLE

    fault = state.fault or Fault("")
    detail, most = fault.detail, block.tags["state_detail"].length
    if detail.endswith("."):
        detail = detail.encode()[:most].decode(errors="ignore")
    names = load_names(block.loads)
    return {
        **_halves("state_n", state.n),
        **_halves("state_epoch", state.epoch),
        **_halves("state_seq", state.seq),
        "state_room": _or_none(state.room),
        "state_taken": _or_none(state.taken),
        "state_mode": MODES[state.mode],
        "state_status": STATUSES[state.status],
        "state_location": whole("state_location", state.location or ""),
        "state_fault": whole("state_fault", fault.code),
        "state_detail": whole("state_detail", detail),
        **dict.fromkeys(names, ""),
        **{name: whole(name, load) for name, load in zip(names, state.loads, strict=False)},
    }


def state_from(block: Block, boot: Value, values: Values) -> State:
    """Raises Nonsense."""
    loads = (_id(values[name]) for name in load_names(block.loads))
    code, detail = _id(values["state_fault"]), str(values["state_detail"]).replace("\0", " ")
    return State(
        boot=boot_word(boot),
        n=_whole("state_n", values),
        epoch=_whole("state_epoch", values),
        seq=_whole("state_seq", values),
        mode=_word(MODES, "state_mode", values),
        status=_word(STATUSES, "state_status", values),
        location=_id(values["state_location"]) or None,
        loads=tuple(filter(None, loads)),
        fault=Fault(code, detail) if code else None,
        room=_number("state_room", values),
        taken=_number("state_taken", values),
        device=block.device,
    )


def _id(value: Value) -> str:
    return UNREADABLE if _NO_ID.search(str(value)) else str(value)


def _halves(name: str, number: int) -> dict[str, Value]:
    return {f"{name}_high": number >> 32, f"{name}_low": number & 0xFFFF_FFFF}


def _whole(name: str, values: Values) -> int:
    if (high := int(values[f"{name}_high"])) >= 1 << 30:
        raise Nonsense(f"{name}_high is {high}, which is beyond any counter")
    return high << 32 | int(values[f"{name}_low"])


def _or_none(number: int | None) -> int:
    return NONE if number is None else min(number, NONE - 1)


def _number(name: str, values: Values) -> int | None:
    return None if values[name] == NONE else int(values[name])


def _word(table: Mapping[Name, int], name: str, values: Values) -> Name:
    for word, number in table.items():
        if number == values[name]:
            return word
    known = ", ".join(f"{number} ({word})" for word, number in table.items())
    raise Nonsense(f"{name} is {values[name]}, and should be one of {known}")
