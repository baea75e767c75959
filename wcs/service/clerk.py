"""Hands messages to the controller, and lets nothing out until its cause is durable.

It has no loop, clock or link, and awaits only the store. With a store that never suspends,
`coroutine.send(None)` runs each call to its end, so it works in virtual time too.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import structlog

from wcs.control.controller import Controller
from wcs.control.errors import Refusal
from wcs.control.floor import Stopwatch
from wcs.control.outbox import Outbox
from wcs.control.records import Record
from wcs.inventory.load import Load
from wcs.protocol.devices import Command, State
from wcs.protocol.events import Event, encode_event, iso_time
from wcs.protocol.verbs import AnyVerb
from wcs.protocol.work import CancelOrder, CancelTask, Malformed, Request, RetrieveTask
from wcs.service.clock import Moment
from wcs.service.store import Batch, Marks, Store, StoredEvent, Superseded, WorkKey
from wcs.site.site import Site
from wcs.site.stock import StockRow

PRUNE_EVENTS = 100  # in one slice, so that no device waits long for it

log = structlog.get_logger()


@dataclass(slots=True)
class Release:
    """What may be sent. The messages that caused it may be acknowledged."""

    commands: Sequence[Command]
    events: Sequence[Event] = ()
    stored: Sequence[StoredEvent] = ()  # the same events, encoded
    repeats: Sequence[StoredEvent] = ()


def named_by(message: Request | Malformed) -> list[WorkKey]:
    """The work that the controller must know of, even if it has ended, to judge a message."""
    ids = [message.id]
    if isinstance(message, CancelTask | CancelOrder):
        ids.append(message.target)
    elif isinstance(message, RetrieveTask):
        ids.append(message.after)
    return [(message.topic, name) for name in ids if name is not None]


def work_of(event: Event) -> WorkKey | None:
    """The task or order that an event belongs to. A rejected id belongs to none."""
    topic, _, outcome = event.type.partition(".")
    if event.id is None or outcome == "rejected" or topic not in ("task", "order"):
        return None
    return ("task" if topic == "task" else "order"), event.id


class Clerk:
    """Call `handle`, then `operate` for any verbs, then `commit`.

    After a StoreError, make the same call again. After a bug in the controller, `rebuild`.
    """

    def __init__(self, controller: Controller, store: Store, marks: Marks) -> None:
        self.controller = controller
        self.marks = marks  # as last committed
        self._store = store
        self._unreleased: tuple[Outbox, Batch] | None = None
        self._was_away = False

    @classmethod
    async def open(
        cls,
        site: Site,
        store: Store,
        *,
        unix_time: Callable[[], float],
        new_stream: str,
        stock: Iterable[StockRow] | None = None,
        speed: float = 1.0,
        seed: int = 0,
        stopwatch: Stopwatch | None = None,
    ) -> Self:
        """Take the store under a new epoch. Stock that does not fit leaves a new store new."""
        marks = await store.take()
        opening: list[Record] = []
        if not marks.epoch:
            opening = [Load.from_stock(row) for row in stock or ()]
        elif stock is not None:
            log.info("opening stock ignored, as the store is not new")
        records = opening or await store.records()
        epoch = max(marks.epoch + 1, int(unix_time()))
        marks = marks._replace(stream=marks.stream or new_stream, epoch=epoch)
        controller = Controller(
            site,
            records,
            epoch=epoch,
            now_s=marks.now_s,
            unix_s=unix_time(),
            speed=speed,
            seed=seed,
            stopwatch=stopwatch,
        )
        await store.commit(Batch(marks, dict.fromkeys(opening, True)))
        return cls(controller, store, marks)

    async def rebuild(self, moment: Moment) -> None:
        """Forget all that was not committed. The epoch stays, as no device has heard any of it."""
        site, run = self.controller.site, self.controller.floor.run
        self.controller = Controller(
            site,
            await self._store.records(),
            epoch=run.epoch,
            now_s=moment.now_s,
            unix_s=moment.unix_s,
            speed=run.speed,
            seed=run.seed,
            stopwatch=run.stopwatch,
        )
        self._unreleased = None

    def note_absence(self) -> None:
        """The devices could not be heard for a while, which is not their fault."""
        self._was_away = True

    async def handle(
        self, states: Iterable[State], requests: Sequence[Request | Malformed], moment: Moment
    ) -> None:
        """Handle these, and whatever has come due. A StoreError means that none was handled."""
        if self._unreleased is not None:
            raise RuntimeError("the last batch has not been committed")
        controller, now_s = self.controller, moment.now_s
        if requests:
            named = dict.fromkeys(key for request in requests for key in named_by(request))
            controller.history.update(await self._store.ended(named))
        controller.set_calendar(moment.unix_s, now_s)
        if self._was_away:
            self._was_away = False
            controller.resume(now_s)
        for state in states:
            controller.handle(state, now_s)
        for request in requests:
            controller.handle(request, now_s)
        if controller.next_wake_s <= now_s:
            controller.tick(now_s)
        if controller.superseded is not None:
            raise Superseded(
                f"A device obeys epoch {controller.superseded}, above this controller's"
                f" {self.marks.epoch}: another controller has taken over the site."
            )

    def operate(self, verb: AnyVerb, moment: Moment) -> Event | Refusal:
        """The answer to give once committed. Even a refusal may rest on what is not durable yet."""
        try:
            return self.controller.operate(verb, moment.now_s)
        except Refusal as refusal:
            return refusal

    async def commit(self, moment: Moment, published: int) -> Release:
        """Make what was handled durable. `published` rides along if anything is written."""
        if self._unreleased is None:
            outbox = self.controller.drain()
            if not (outbox.records or outbox.ended or outbox.events or outbox.repeats):
                return Release(outbox.commands)
            self._unreleased = outbox, self._stamp(outbox, moment, published)
        outbox, batch = self._unreleased
        if batch.records or batch.ended or batch.events:
            await self._store.commit(batch)
            self.marks = batch.marks
        repeats: list[StoredEvent] = []
        for key in dict.fromkeys(outbox.repeats):
            repeats += await self._store.events_of(key)
        self._unreleased = None
        self.controller.history.clear()
        return Release(outbox.commands, outbox.events, batch.events, repeats)

    async def tidy(self, moment: Moment, published: int) -> bool:
        """Between batches, save `published` and prune a slice. Returns whether more is due."""
        if published > self.marks.published:
            marks = self._marks_at(moment, self.marks.seq, published)
            await self._store.commit(Batch(marks))
            self.marks = marks
        kept_s = self.controller.site.timing.retention_days * 86_400
        return await self._store.prune(moment.uptime_s - kept_s, PRUNE_EVENTS)

    def _stamp(self, outbox: Outbox, moment: Moment, published: int) -> Batch:
        seq, stored = self.marks.seq, []
        time = iso_time(moment.unix_s) if outbox.events else ""
        for event in outbox.events:
            seq += 1
            event.stream, event.seq, event.time = self.marks.stream, seq, time
            stored.append(StoredEvent(seq, encode_event(event), work_of(event)))
        return Batch(self._marks_at(moment, seq, published), outbox.records, outbox.ended, stored)

    def _marks_at(self, moment: Moment, seq: int, published: int) -> Marks:
        marks = self.marks
        return Marks(marks.stream, marks.epoch, seq, published, moment.now_s, moment.uptime_s)
