"""The gateway's side of the handshake: the order of its reads and writes, on any protocol.

Nothing is assumed of one read or write but that it is over when it returns. The PLC may scan
between any two of its tags.
"""

from collections.abc import Callable, Sequence

from adapters.plc import memory
from adapters.plc.block import SIGNALS, Block
from adapters.plc.channel import Channel
from adapters.plc.tags import Driver
from wcs.protocol.devices import Command, State
from wcs.site.site import Timing


class Handshake:
    """Lasts for one connection, so no command outlives it. Its calls must not overlap."""

    def __init__(
        self,
        driver: Driver,
        blocks: Sequence[Block],
        timing: Timing,
        publish: Callable[[State], None],
    ) -> None:
        self._driver, self._publish = driver, publish
        self._channels = {block.device: Channel(block, timing) for block in blocks}

    def offer(self, command: Command) -> None:
        self._channels[command.device].offer(command)

    @property
    def has_commands(self) -> bool:
        return any(channel.has_command for channel in self._channels.values())

    async def deliver(self, now_s: float) -> None:
        """Each device's next command, if its PLC has taken the last."""
        due = [(c.block, *c.next_command(now_s)) for c in self._channels.values() if c.has_command]
        await memory.write(self._driver, [(block, payload) for block, payload, _ in due])
        await memory.write(self._driver, [(block, ticket) for block, _, ticket in due])

    async def beat(self, now_s: float) -> None:
        due = [(c.block, c.next_beat(now_s)) for c in self._channels.values() if c.owes_beat(now_s)]
        await memory.write(self._driver, due)

    async def poll(self, now_s: float) -> None:
        """Publish each state that has changed. A torn one is left for the next poll."""
        everyone = list(self._channels.values())
        found = await memory.read(self._driver, [(c.block, c.polled) for c in everyone])
        for channel, signals in zip(everyone, found, strict=True):
            channel.see(signals, now_s)
        changed = [channel for channel in everyone if channel.has_news]
        versions = [channel.version for channel in changed]
        states = await memory.read(self._driver, [(c.block, c.block.state_names) for c in changed])
        after = await memory.read(self._driver, [(c.block, SIGNALS) for c in changed])
        for channel, version, values, signals in zip(changed, versions, states, after, strict=True):
            channel.see(signals, now_s)
            if channel.version == version and channel.marked and (state := channel.state(values)):
                self._publish(state)
