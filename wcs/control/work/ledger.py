"""The life cycle that tasks and orders share, and the events that mark it."""

from collections.abc import Callable
from typing import Generic, TypeVar

from wcs.control.errors import NotKnownYet, Refusal
from wcs.control.floor import Floor
from wcs.control.records import NEXT_STAGES, Order, Stage, Task
from wcs.protocol.events import Event
from wcs.protocol.work import Topic

MAX_BACKLOG = 1_000_000  # open tasks, and as many open orders

Work = TypeVar("Work", Task, Order)
History = dict[tuple[Topic, str], Task | Order]
End = Callable[[Task, Stage, str | None, str | None], None]  # a task, with its reason and detail


class Ledger(Generic[Work]):
    def __init__(self, floor: Floor, topic: Topic, history: History, works: list[Work]) -> None:
        self.floor = floor
        self.topic: Topic = topic
        self.history = history
        self.open: dict[str, Work] = {w.id: w for w in sorted(works, key=lambda w: w.since_s)}

    def find(self, name: str) -> Task | Order | None:
        return self.open.get(name) or self.history.get((self.topic, name))

    def require(self, name: str) -> Task | Order:
        if (work := self.find(name)) is None:
            detail = f"There is no {self.topic} {name}."
            raise NotKnownYet(f"unknown_{self.topic}", detail, (self.topic, name))
        return work

    def check_backlog(self) -> None:
        if len(self.open) >= MAX_BACKLOG:
            raise Refusal("backlog_full", f"{MAX_BACKLOG:,} {self.topic}s are open already.")

    def accept(self, work: Work) -> Event:
        """The caller may add to the event."""
        self.open[work.id] = work
        self.floor.keep(work)
        event = Event(f"{self.topic}.accepted", work.id, work.request.type)
        self.floor.tell(event)
        return event

    def advance(self, work: Work, stage: Stage) -> None:
        if stage != work.stage:
            assert stage in NEXT_STAGES[work.stage], (work, stage)
            work.stage = stage
            self.floor.keep(work)

    def end(
        self, work: Work, stage: Stage, reason: str | None = None, detail: str | None = None
    ) -> Event:
        """The caller may add to the event."""
        floor = self.floor
        self.advance(work, stage)
        work.reason = reason
        del self.open[work.id]
        self.history[self.topic, work.id] = work
        floor.keep(work, False)
        floor.out.ended.append(work)
        event = Event(f"{self.topic}.{stage}", work.id, work.request.type)
        event.cycle_s = round(floor.now_s - work.since_s, 3)
        event.reason, event.detail = reason, detail
        floor.tell(event)
        return event
