"""Which values fit a tag, whatever the protocol."""

from adapters.plc.tags import Tag, Value

BITS = {"u16": 16, "u32": 32}


def fitting_number(tag: Tag, value: Value) -> int:
    if not isinstance(value, int) or not 0 <= value < 1 << BITS[tag.type]:
        raise ValueError(f"{value!r} does not fit the {tag.type} at {tag.address}")
    return value


def fitting_text(tag: Tag, value: Value) -> bytes:
    if not isinstance(value, str) or "\0" in value:  # a PLC would take NUL for the end
        raise ValueError(f"{value!r} cannot be written as the text at {tag.address}")
    text = value.encode()
    if len(text) > tag.length:
        raise ValueError(
            f"{value!r} takes {len(text)} bytes, and the text at {tag.address} holds {tag.length}"
        )
    return text
