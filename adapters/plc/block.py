"""A device's block of tags: their names, types and order."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from adapters.plc.tags import Tag, TagType

Length = Literal["text_length", "location_length", "detail_length"]
Shape = Literal["u16", "u32"] | Length

# What the checksum covers, in its order.
COMMAND: dict[str, Shape] = {
    "command_op": "u16",
    "command_boot": "u32",
    "command_epoch_high": "u32",
    "command_epoch_low": "u32",
    "command_seq_high": "u32",
    "command_seq_low": "u32",
    "command_quantity": "u32",
    "command_location": "location_length",
    "command_load": "text_length",
    "command_into": "text_length",
    "command_sku": "text_length",
    "command_order": "text_length",
}
# Side by side, so that one request polls them all.
SIGNALS: dict[str, Shape] = {
    "beat": "u16",
    "ticket": "u16",
    "ack": "u16",
    "revision": "u16",
    "mark": "u32",
    "boot": "u32",
}
STATE: dict[str, Shape] = {
    "state_n_high": "u32",
    "state_n_low": "u32",
    "state_epoch_high": "u32",
    "state_epoch_low": "u32",
    "state_seq_high": "u32",
    "state_seq_low": "u32",
    "state_room": "u32",
    "state_taken": "u32",
    "state_mode": "u16",
    "state_status": "u16",
    "state_garbled": "u16",
    "state_location": "location_length",
    "state_fault": "text_length",
    "state_detail": "detail_length",
}
GATEWAY_WRITES = frozenset({*COMMAND, "check", "beat", "ticket"})
FAULT_LENGTH = 24  # at least, so that a short `text_length` cuts no code


def load_names(loads: int) -> list[str]:
    return [f"state_load_{n}" for n in range(1, loads + 1)]


def shapes(lengths: Mapping[Length, int], loads: int) -> dict[str, tuple[TagType, int]]:
    """Each tag's type and length, in the order of their addresses."""
    listed: dict[str, Shape] = {**COMMAND, "check": "u32", **SIGNALS, **STATE}
    listed.update(dict.fromkeys(load_names(loads), "text_length"))
    found: dict[str, tuple[TagType, int]] = {
        name: (shape, 0) if shape == "u16" or shape == "u32" else ("text", lengths[shape])
        for name, shape in listed.items()
    }
    found["state_fault"] = "text", max(FAULT_LENGTH, lengths["text_length"])
    return found


@dataclass(frozen=True, slots=True)
class Block:
    device: str
    tags: Mapping[str, Tag]
    loads: int  # how many it can report

    @property
    def state_names(self) -> list[str]:
        return [*STATE, *load_names(self.loads)]

    def fits(self, name: str, text: str) -> bool:
        return len(text.encode()) <= self.tags[name].length
