"""Everything that handling messages has caused, until its driver commits and sends it."""

from dataclasses import dataclass, field

from wcs.control.records import Order, Record, Task
from wcs.protocol.devices import Command
from wcs.protocol.events import Event
from wcs.protocol.work import Topic


@dataclass(slots=True)
class Outbox:
    # True to write and False to delete. Deletions go first, since an id may be used again.
    records: dict[Record, bool] = field(default_factory=dict)
    ended: list[Task | Order] = field(default_factory=list)  # to keep as history
    events: list[Event] = field(default_factory=list)
    repeats: list[tuple[Topic, str]] = field(default_factory=list)  # publish their events again
    commands: list[Command] = field(default_factory=list)
