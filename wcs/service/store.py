"""What the service needs of the place where records and events are made durable."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from wcs.control.records import Order, Record, Task
from wcs.protocol.work import Topic

WorkKey = tuple[Topic, str]  # a task's or an order's id


class StoreError(Exception):
    """The store cannot be opened, read or written just now. The message says why."""


class Superseded(Exception):
    """Another controller has taken over the site or the store, so this one must end."""


class EventsGone(LookupError):
    """Some of the events asked for are no longer retained."""

    def __init__(self, first_seq: int) -> None:
        super().__init__(f"Events before seq {first_seq} are no longer retained.")
        self.first_seq = first_seq


class Marks(NamedTuple):
    """How far the service has come. A store that has had no commit holds these defaults."""

    stream: str = ""
    epoch: int = 0
    seq: int = 0  # of the last event
    published: int = 0  # events up to this seq need not be sent again; see StoredEvent
    now_s: float = 0.0  # the plant's clock
    uptime_s: float = 0.0  # wall seconds in service; retention counts these, as they never jump


class StoredEvent(NamedTuple):
    seq: int  # 0 and below for those that a restored store keeps of earlier streams
    payload: bytes
    work: WorkKey | None = None  # whose repeat publishes it again


@dataclass(slots=True)
class Batch:
    """One transaction."""

    marks: Marks
    records: Mapping[Record, bool] = field(default_factory=dict)  # False deletes, and goes first
    ended: Sequence[Task | Order] = ()
    events: Sequence[StoredEvent] = ()


class Store(Protocol):
    """Any call may raise StoreError. Reads may overlap one another, and a write."""

    async def take(self, waiting: Callable[[str], None] | None = None) -> Marks:
        """Wait to be the store's only writer, and say where the last one stopped.

        `waiting` is told, again and again, what it waits for. A second call does not wait.
        """

    async def records(self) -> list[Record]:
        """Every current record."""

    async def commit(self, batch: Batch) -> None:
        """Make all of it durable, or none. Committing it a second time changes nothing.

        Raises Superseded if another controller has taken the store.
        """

    async def ended(self, keys: Collection[WorkKey]) -> dict[WorkKey, Task | Order]:
        """Those of these tasks and orders that have ended and are still retained."""

    async def events_of(self, key: WorkKey) -> list[StoredEvent]:
        """The events of one task or order, oldest first."""

    async def events_after(self, seq: int, limit: int) -> list[StoredEvent]:
        """The next events of the stream. Raises EventsGone."""

    async def prune(self, before_uptime_s: float, limit: int) -> bool:
        """Forget up to `limit` published events from before then, and the work that they ended.

        Work that is live or retained keeps its own events. Returns whether more may be due.
        Raises Superseded, as `commit` does.
        """

    async def close(self) -> None:
        """Let go of the store, for another controller to take."""
