"""What the handshake asks of a protocol: to read and write values, and nothing more."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

Value = int | str
TagType = Literal["u16", "u32", "text"]


@dataclass(frozen=True, slots=True)
class Tag:
    """One value in a PLC."""

    address: int | str  # a holding register, a byte of a data block, or an OPC UA node id
    type: TagType
    length: int = 0  # of a text, in bytes of UTF-8
    block: int = 0  # the number of an S7 data block


class PlcError(Exception):
    """The PLC cannot be reached, or has refused a request. The message says which, and why."""


class SetupError(Exception):
    """An extra, a certificate or a password is missing or wrong, and no retry will mend that."""


class Driver(Protocol):
    """One connection. After a PlcError it is closed, and a new driver takes its place."""

    async def connect(self) -> None: ...

    async def read(self, tags: Sequence[Tag]) -> list[Value]:
        """In as few requests as the protocol allows, and so in no promised order."""

    async def write(self, tags: Sequence[Tag], values: Sequence[Value]) -> None:
        """Returns once the PLC has acknowledged them all."""

    async def close(self) -> None: ...


class Server(Protocol):
    """An emulated PLC's memory, served on a socket. It outlives `stop`."""

    async def start(self) -> None:
        """Raises PlcError."""

    async def read(self, tags: Sequence[Tag]) -> list[Value]: ...

    async def write(self, tags: Sequence[Tag], values: Sequence[Value]) -> None: ...

    async def stop(self) -> None: ...
