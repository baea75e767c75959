"""What the checks need of a link to one device. Its times are seconds on the wall clock."""

from dataclasses import dataclass
from typing import Protocol

from wcs.protocol.devices import Command, State
from wcs.protocol.events import Status


@dataclass(frozen=True, slots=True)
class Heard:
    at_s: float
    message: State | Status | str  # a string says why a state could not be read
    retained: bool = False


class Link(Protocol):
    @property
    def now_s(self) -> float: ...

    def send(self, command: Command) -> None: ...

    async def hear(self, until_s: float) -> Heard | None:
        """The device's next state or the site's next status; None once that time has come."""

    async def reconnect(self, away_s: float) -> None:
        """Leave the broker, miss all that is said meanwhile, and come back as a new client."""
