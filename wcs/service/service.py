"""The live controller: a link, a store, and the loop between them.

To wire one:

    store = await open_store("north.db")
    metrics = Metrics()
    service = Service(site, store, link, stock=rows, stopwatch=metrics.stopwatch)
    metrics.watch(service)
    try:
        async with serve_web(service, metrics.render, port=8080) as web:
            await service.start()
            await service.run()  # until a signal handler calls service.stop()
    finally:
        await store.close()
"""

import asyncio
import secrets
import time
from collections.abc import Callable, Iterable, Sequence

import structlog

from wcs.control.controller import Controller
from wcs.control.floor import Stopwatch
from wcs.control.records import Order, Task
from wcs.protocol.events import Event
from wcs.protocol.verbs import AnyVerb
from wcs.protocol.work import Malformed, Request, Topic
from wcs.service.answers import Answers, Unavailable
from wcs.service.batches import Batches
from wcs.service.clerk import Clerk, Release
from wcs.service.desk import NOT_DONE
from wcs.service.garbage import kept_for_good
from wcs.service.journal import Journal
from wcs.service.link import Link
from wcs.service.presence import Presence
from wcs.service.store import Marks, Store, Superseded
from wcs.site.site import Site
from wcs.site.stock import StockRow

Listener = Callable[[Sequence[Event]], None]

ANSWER_S = 10.0  # how long a caller waits, beyond the time for which a request may be held

log = structlog.get_logger()


class Service:
    """Until `start` has returned, whatever needs the controller raises Unavailable."""

    def __init__(
        self,
        site: Site,
        store: Store,
        link: Link,
        *,
        stock: Iterable[StockRow] | None = None,
        speed: float = 1.0,
        seed: int = 0,
        stopwatch: Stopwatch | None = None,
    ) -> None:
        """`stock` fills a new store. Otherwise it is not read, and a log line says so."""
        self.site = site
        self.store = store
        self.speed = speed
        self.presence = Presence(link)
        self._link = link
        self._stock = stock
        self._seed = seed
        self._stopwatch = stopwatch
        self._answers = Answers()
        self._submitted: set[asyncio.Future[Event]] = set()
        self._listeners: list[Listener] = []
        self._started: Batches | None = None
        self._journal = Journal(store, 0)

    async def start(self) -> None:
        """Read the store and commit a new epoch. Raises SiteMismatch and StoreError."""
        with kept_for_good():
            clerk = await Clerk.open(
                self.site,
                self.store,
                unix_time=time.time,
                new_stream=secrets.token_hex(4),
                stock=self._stock,
                speed=self.speed,
                seed=self._seed,
                stopwatch=self._stopwatch,
            )
        self._stock = None
        self._journal = Journal(self.store, clerk.marks.seq)
        self._started = Batches(
            clerk, self.store, self._link, self.presence, self.speed, self._released
        )
        loads, marks = len(clerk.controller.inventory.loads), clerk.marks
        log.info(
            "started", site=self.site.name, epoch=marks.epoch, stream=marks.stream, loads=loads
        )

    async def run(self) -> None:
        """Serve until `stop`. Raises Superseded, Broken, and whatever ends the link."""
        will = self.presence.enter(self.marks)
        link = asyncio.create_task(self._link.run(self.presence, will), name="link")
        link.add_done_callback(lambda _: self.stop())
        try:
            await self._batches.run()
        except Superseded as error:
            self.presence.rival = str(error)
            log.error("superseded", cause=str(error))
            raise
        finally:
            self.presence.leave()
            for answer in self._submitted:
                if not answer.done():
                    answer.set_exception(self._no_answer())
            link.cancel()
            await asyncio.wait([link])
        if not link.cancelled():
            link.result()

    def stop(self) -> None:
        """Have `run` finish its batch, publish what it can, say `offline` and return."""
        self.presence.stop()

    def set_speed(self, speed: float) -> None:
        """For an emulated plant, whose speed must change at the same moment. Raises Unavailable."""
        self._batches.set_speed(speed)
        self.speed = speed

    async def wait_ready(self) -> None:
        """Until the store is read and the link is up."""
        await self.presence.ready.wait()

    def subscribe(self, listener: Listener) -> Callable[[], None]:
        """Call `listener` with each commit's events. Returns the call that unsubscribes."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    async def submit(self, message: Request | Malformed) -> Event:
        """The `accepted` or `rejected` event, once committed. Raises Unavailable."""
        if trouble := self.presence.trouble:
            raise Unavailable(trouble)
        answer: asyncio.Future[Event] = asyncio.get_running_loop().create_future()
        if not self.presence.inbox.offer(message, lambda: self._answers.expect(message, answer)):
            raise Unavailable("Too many requests are waiting.")
        self.presence.wake.set()
        self._submitted.add(answer)
        try:
            async with asyncio.timeout(self.site.timing.overtake + ANSWER_S):
                return await answer
        except TimeoutError:
            raise self._no_answer() from None
        finally:
            self._submitted.remove(answer)

    async def operate(self, verb: AnyVerb) -> Event:
        """The event that records it, once committed. Raises Refusal and Unavailable."""
        presence = self.presence
        if trouble := presence.trouble:
            raise Unavailable(f"{trouble} {NOT_DONE}")
        call, loop = presence.desk.offer(verb), asyncio.get_running_loop()
        presence.wake.set()
        timer = loop.call_later(ANSWER_S, presence.desk.give_up, call, "The controller is busy.")
        try:
            return await call.answer
        finally:
            timer.cancel()

    async def journal(self, limit: int) -> list[Event]:
        """The latest `operator.` events, newest first."""
        return await self._journal.latest(limit) if self.marks.seq else []

    async def find(self, topic: Topic, name: str) -> Task | Order | None:
        """A task or an order, live or ended."""
        if trouble := self.presence.store_trouble:
            raise Unavailable(trouble)  # the controller knows of work that is not yet accepted
        controller, key = self.controller, (topic, name)
        live = controller.tasks.get(name) if topic == "task" else controller.orders.get(name)
        return live or controller.history.get(key) or (await self.store.ended([key])).get(key)

    @property
    def controller(self) -> Controller:
        """To read, never to call with messages. Do not keep it: a failure replaces it."""
        return self._batches.clerk.controller

    @property
    def marks(self) -> Marks:
        return self._batches.clerk.marks

    @property
    def now_s(self) -> float:
        return self._batches.clock.read().now_s

    @property
    def unconfirmed_events(self) -> int:
        return self.marks.seq - self._batches.publisher.confirmed

    @property
    def internal_errors(self) -> int:
        return self._batches.recovery.failures

    @property
    def _batches(self) -> Batches:
        if self._started is None:
            raise Unavailable("The controller is starting.")
        return self._started

    def _no_answer(self) -> Unavailable:
        cause = self.presence.trouble or "The controller is busy."
        return Unavailable(f"{cause} The request may yet be accepted: send it again.")

    def _released(self, handled: Sequence[Request | Malformed], release: Release) -> None:
        self._answers.deliver(handled, release)
        self._journal.note(release.events)
        for listener in tuple(self._listeners) if release.events else ():
            try:
                listener(release.events)
            except Exception:
                log.exception("a listener failed")  # which is no reason to stop the warehouse
