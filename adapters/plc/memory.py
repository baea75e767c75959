"""Reads and writes the named tags of several blocks at once."""

from collections.abc import Collection, Mapping, Sequence

from adapters.plc.block import Block
from adapters.plc.tags import Driver, Server, Value


async def read(
    memory: Driver | Server, wanted: Sequence[tuple[Block, Collection[str]]]
) -> list[dict[str, Value]]:
    tags = [block.tags[name] for block, names in wanted for name in names]
    values = iter(await memory.read(tags) if tags else ())
    return [{name: next(values) for name in names} for _, names in wanted]


async def write(
    memory: Driver | Server, given: Sequence[tuple[Block, Mapping[str, Value]]]
) -> None:
    if tags := [block.tags[name] for block, values in given for name in values]:
        await memory.write(tags, [value for _, values in given for value in values.values()])
