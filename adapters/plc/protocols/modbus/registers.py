"""How values lie in holding registers."""

from adapters.plc.endpoints import ModbusEndpoint
from adapters.plc.protocols import size
from adapters.plc.protocols.layout import Layout, Span
from adapters.plc.protocols.values import BITS, fitting_number, fitting_text
from adapters.plc.tags import Tag, Value

REGISTERS = 65536


class Registers(Layout):
    def __init__(self, endpoint: ModbusEndpoint) -> None:
        self._endpoint = endpoint

    def span(self, tag: Tag) -> Span:
        count = size(self._endpoint, tag.type, tag.length)
        if not isinstance(tag.address, int) or not 0 <= tag.address <= REGISTERS - count:
            raise ValueError(f"a {tag.type} at {tag.address!r} is outside registers 0 to 65535")
        return Span(0, 2 * tag.address, 2 * count)

    def encode(self, tag: Tag, value: Value) -> bytes:
        if tag.type == "text":
            padded = fitting_text(tag, value).ljust(tag.length + tag.length % 2, b"\0")
            return self._text_ordered(padded)
        return self._word_ordered(fitting_number(tag, value).to_bytes(BITS[tag.type] // 8))

    def decode(self, tag: Tag, data: bytes) -> Value:
        if tag.type == "text":
            text = self._text_ordered(data)[: tag.length].partition(b"\0")[0]
            return text.decode(errors="replace")
        return int.from_bytes(self._word_ordered(data))

    def _word_ordered(self, data: bytes) -> bytes:
        return data if self._endpoint.word_order == "big" else data[2:] + data[:2]

    def _text_ordered(self, data: bytes) -> bytes:
        if self._endpoint.text_order == "big":
            return data
        swapped = bytearray(data)
        swapped[::2], swapped[1::2] = data[1::2], data[::2]
        return bytes(swapped)
