"""How tags and values appear as nodes and variants."""

import re

from asyncua import ua
from asyncua.ua.uaerrors import UaError

from adapters.plc.protocols.values import fitting_number, fitting_text
from adapters.plc.tags import Tag, Value

TYPES = {"u16": ua.VariantType.UInt16, "u32": ua.VariantType.UInt32, "text": ua.VariantType.String}


def node_id(tag: Tag, namespace: int) -> ua.NodeId:
    """A name, or an id such as `s=Lift.seq` or `i=7`: in `namespace`, unless `ns=3;` leads it."""
    address = f"i={tag.address}" if isinstance(tag.address, int) else tag.address
    if not re.match(r"(ns=\d+;)?[isgb]=", address):
        address = f"s={address}"
    if not address.startswith("ns="):
        address = f"ns={namespace};{address}"
    index, _, identifier = address.removeprefix("ns=").partition(";")
    if identifier.startswith("s="):  # the library's parser would split a name at a semicolon
        return ua.NodeId(ua.String(identifier[2:]), ua.Int16(int(index)))
    try:
        return ua.NodeId.from_string(address)
    except UaError:
        raise ValueError(f"{tag.address!r} is not a node id") from None


def encode(tag: Tag, value: Value) -> ua.DataValue:
    """With no status and no timestamp, which many PLCs refuse in a write."""
    fitting = (
        fitting_text(tag, value).decode() if tag.type == "text" else fitting_number(tag, value)
    )
    return ua.DataValue(ua.Variant(fitting, TYPES[tag.type]), StatusCode=None)


def decode(tag: Tag, value: Value | None) -> Value:
    if tag.type != "text":
        return value or 0
    return str(value or "").encode(errors="surrogateescape").decode(errors="replace")
