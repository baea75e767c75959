"""Where a device's tags lie on each protocol, and whether any two collide."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import pairwise

from adapters.plc.block import SIGNALS, Block
from adapters.plc.endpoints import Endpoint
from adapters.plc.map import MapError, MappedDevice
from adapters.plc.protocols import size
from adapters.plc.tags import Tag, TagType

SPACE = 65536  # holding registers, and bytes in a data block

# The key that places a device, any other that it may have, and what one tag's address is like.
KEYS = {
    "modbus": ("base", "base = 400", ("signals",), "a register, like 900"),
    "s7": (
        "db",
        "db = 10",
        ("base", "signals"),
        'a byte of its data block, like 900, or "DB7.900"',
    ),
    "opcua": ("node", 'node = "Shuttle1."', (), 'a node id, like "ns=2;s=Mode"'),
}
_S7 = re.compile(r"DB([1-9][0-9]{0,4})\.([0-9]{1,5})")
_GUID = r"[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}"
_NODE = re.compile(rf"(ns=[0-9]{{1,4}};)?(i=[0-9]{{1,9}}|s=.+|g={_GUID})|(?!(ns|nsu|[isgb])=).+")


def place_tags(
    endpoint: Endpoint, device: MappedDevice, shapes: Mapping[str, tuple[TagType, int]]
) -> dict[str, Tag]:
    """A tag that is moved leaves a gap, so the others stay. Raises ValueError."""
    _check_keys(endpoint, device, shapes)
    tags, at, apart = {}, device.base or 0, device.signals
    for name, (kind, length) in shapes.items():
        address: int | str = at
        block, span = device.db or 0, size(endpoint, kind, length)
        if apart is not None and name in SIGNALS:
            address, apart = apart, apart + span
        if name in device.tags:
            block, address = _moved(endpoint, block, name, device.tags[name])
        elif node := device.node:
            address = node.replace("{tag}", name) if "{tag}" in node else node + name
        if isinstance(address, int) and address + span > SPACE:
            raise ValueError(f"{name} would end past address {SPACE - 1}; start it lower")
        if isinstance(address, str) and not _NODE.fullmatch(address):
            raise ValueError(
                f'{address!r} is no node id; one is written like "ns=2;s=Shuttle1.ack"'
            )
        tags[name] = Tag(address, kind, length, block)
        at += span
    return tags


def _check_keys(endpoint: Endpoint, device: MappedDevice, names: Iterable[str]) -> None:
    key, example, others, _ = KEYS[endpoint.protocol]
    if getattr(device, key) is None:
        raise ValueError(f"on {endpoint.protocol} it needs {key}; add one, like {example}")
    for other in ("base", "signals", "db", "node"):
        if other != key and other not in others and getattr(device, other) is not None:
            raise ValueError(f"{other} means nothing on {endpoint.protocol}; remove it")
    for name in device.tags:
        if name not in names:
            (nearest,) = get_close_matches(name, names, 1, cutoff=0)
            raise ValueError(f"unknown tag {name!r}; the nearest known one is {nearest!r}")


def _moved(endpoint: Endpoint, block: int, name: str, given: object) -> tuple[int, int | str]:
    protocol = endpoint.protocol
    if protocol == "opcua":
        if isinstance(given, str):
            return block, given
    elif type(given) is int and given >= 0:
        return block, given
    elif protocol == "s7" and (match := _S7.fullmatch(str(given))) and int(match[1]) < SPACE:
        return int(match[1]), int(match[2])
    raise ValueError(f"tags.{name} should be {KEYS[protocol][3]}")


def address_text(endpoint: Endpoint, tag: Tag) -> str:
    return f"DB{tag.block}.{tag.address}" if endpoint.protocol == "s7" else str(tag.address)


def check_overlaps(endpoint: Endpoint, blocks: Iterable[Block]) -> None:
    """Raises MapError."""
    everything = [(tag, block, name) for block in blocks for name, tag in block.tags.items()]
    everything.sort(key=lambda each: (each[0].block, each[0].address))
    for (tag, block, name), (other, other_block, other_name) in pairwise(everything):
        if isinstance(tag.address, int) and isinstance(other.address, int):
            clash = tag.block == other.block and other.address < _end(endpoint, tag)
        else:
            clash = tag.address == other.address
        if clash:
            last = list(block.tags.values())[-1]
            cure = "Move one of them"
            if block is not other_block and isinstance(last.address, int):
                cure += f"; the first free address after {block.device} is {_end(endpoint, last)}"
            raise MapError(
                f"[[devices]] {other_block.device}: its {other_name} at"
                f" {address_text(endpoint, other)} overlaps {name} of {block.device}. {cure}."
            )


def _end(endpoint: Endpoint, tag: Tag) -> int:
    return int(tag.address) + size(endpoint, tag.type, tag.length)
