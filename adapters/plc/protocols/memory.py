"""An emulated PLC's flat memory, as its own program sees it."""

from collections.abc import Sequence

from adapters.plc.protocols.layout import Layout
from adapters.plc.tags import Tag, Value


class Memory:
    """Each block reaches from zero to the end of its last tag."""

    def __init__(self, layout: Layout, tags: Sequence[Tag]) -> None:
        self._layout = layout
        self._places: dict[Tag, tuple[bytearray, slice]] = {}
        self.blocks: dict[int, bytearray] = {}
        for tag in tags:
            span = layout.span(tag)
            block = self.blocks.setdefault(span.block, bytearray())
            block.extend(bytes(max(0, span.end - len(block))))
            block[span.start : span.end] = layout.encode(tag, "" if tag.type == "text" else 0)
            self._places[tag] = block, slice(span.start, span.end)

    async def read(self, tags: Sequence[Tag]) -> list[Value]:
        values = []
        for tag in tags:
            block, place = self._places[tag]
            values.append(self._layout.decode(tag, bytes(block[place])))
        return values

    async def write(self, tags: Sequence[Tag], values: Sequence[Value]) -> None:
        encoded = [self._layout.encode(*pair) for pair in zip(tags, values, strict=True)]
        for tag, data in zip(tags, encoded, strict=True):
            block, place = self._places[tag]
            block[place] = data
