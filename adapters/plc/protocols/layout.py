"""Tags in flat memory, as Modbus and S7 have it, and the fewest spans that cover them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from adapters.plc.tags import Tag, Value

PLANS_KEPT = 256  # a driver is asked for the same few lists of tags again and again


class Span(NamedTuple):
    """In bytes, even on Modbus."""

    block: int
    start: int
    size: int

    @property
    def end(self) -> int:
        return self.start + self.size


class Plan(NamedTuple):
    spans: list[Span]
    places: list[slice]  # of each tag, in the spans' bytes joined


class Layout(ABC):
    @abstractmethod
    def span(self, tag: Tag) -> Span: ...

    @abstractmethod
    def encode(self, tag: Tag, value: Value) -> bytes:
        """The whole of the tag's span. Raises ValueError."""

    @abstractmethod
    def decode(self, tag: Tag, data: bytes) -> Value: ...

    def plan(self, tags: Sequence[Tag], most_bytes: int, gap_bytes: int) -> Plan:
        """A value is split between spans only if it is longer than `most_bytes`."""
        runs: list[Span] = []
        places = [slice(0)] * len(tags)
        before = 0  # the bytes of all runs but the last
        for span, index in sorted((self.span(tag), index) for index, tag in enumerate(tags)):
            if runs and _joins(runs[-1], span, most_bytes, gap_bytes):
                runs[-1] = runs[-1]._replace(size=max(runs[-1].end, span.end) - runs[-1].start)
            else:
                before += runs[-1].size if runs else 0
                runs.append(span)
            offset = before + span.start - runs[-1].start
            places[index] = slice(offset, offset + span.size)
        return Plan([piece for run in runs for piece in _pieces(run, most_bytes)], places)

    def values(self, tags: Sequence[Tag], plan: Plan, data: bytes) -> list[Value]:
        return [self.decode(tag, data[at]) for tag, at in zip(tags, plan.places, strict=True)]

    def writes(
        self, tags: Sequence[Tag], values: Sequence[Value], most_bytes: int
    ) -> list[tuple[Span, bytes]]:
        """They touch no byte between the tags. One value that does not fit refuses them all."""
        plan = self.plan(tags, most_bytes, gap_bytes=0)
        data = bytearray(sum(span.size for span in plan.spans))
        for tag, value, place in zip(tags, values, plan.places, strict=True):
            data[place] = self.encode(tag, value)
        writes = []
        for span in plan.spans:
            writes.append((span, bytes(data[: span.size])))
            del data[: span.size]
        return writes


def _joins(run: Span, span: Span, most_bytes: int, gap_bytes: int) -> bool:
    near = span.block == run.block and span.start - run.end <= gap_bytes
    return near and span.end - run.start <= most_bytes


def _pieces(run: Span, most_bytes: int) -> Iterator[Span]:
    for start in range(run.start, run.end, most_bytes):
        yield Span(run.block, start, min(most_bytes, run.end - start))
