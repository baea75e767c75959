"""How values lie in a data block: as UINT, UDINT and STRING."""

from adapters.plc.endpoints import S7Endpoint
from adapters.plc.protocols import size
from adapters.plc.protocols.layout import Layout, Span
from adapters.plc.protocols.values import BITS, fitting_number, fitting_text
from adapters.plc.tags import Tag, Value

BLOCK_BYTES = 65536
LONGEST_STRING = 254


class Blocks(Layout):
    def __init__(self, endpoint: S7Endpoint) -> None:
        self._endpoint = endpoint

    def span(self, tag: Tag) -> Span:
        count = size(self._endpoint, tag.type, tag.length)
        if not isinstance(tag.address, int) or not 0 <= tag.address <= BLOCK_BYTES - count:
            raise ValueError(f"a {tag.type} at {tag.address!r} is outside bytes 0 to 65535")
        if tag.length > LONGEST_STRING:
            raise ValueError(f"an S7 STRING holds {LONGEST_STRING} bytes at most, not {tag.length}")
        return Span(tag.block, tag.address, count)

    def encode(self, tag: Tag, value: Value) -> bytes:
        if tag.type == "text":
            text = fitting_text(tag, value)
            return bytes([tag.length, len(text)]) + text.ljust(tag.length + tag.length % 2, b"\0")
        return fitting_number(tag, value).to_bytes(BITS[tag.type] // 8)

    def decode(self, tag: Tag, data: bytes) -> Value:
        if tag.type != "text":
            return int.from_bytes(data)
        text = data[2 : 2 + min(data[1], tag.length)].decode(errors="replace")
        # The start of a longer text must not pass for the whole of another.
        return text + "\N{REPLACEMENT CHARACTER}" if data[1] > tag.length else text
