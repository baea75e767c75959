"""The loop: take what has come, handle it, commit, and only then send and acknowledge."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from wcs.protocol.work import Malformed, Request
from wcs.service.clerk import Clerk, Release
from wcs.service.clock import Clock, Moment
from wcs.service.garbage import Sweeper
from wcs.service.link import Link
from wcs.service.presence import Presence
from wcs.service.publisher import Publisher
from wcs.service.recovery import Messages, Recovery
from wcs.service.store import Store, StoreError, Superseded

T = TypeVar("T")

RETRY_S = 0.2  # between attempts on a failing store
TIDY_S = 1.0  # also the longest that the loop sleeps
TIDY_AGAIN_S = 0.02  # while retention has a backlog
FROZEN_S = 2.5  # a longer gap between batches means that this process did not run
REST = 3  # after a large order, the devices have the loop for this many times what it took
LONGEST_REST_S = 2.0
FLUSH_S = 2.0  # at the end, for the broker to confirm the last events


class Batches:
    def __init__(
        self,
        clerk: Clerk,
        store: Store,
        link: Link,
        presence: Presence,
        speed: float,
        released: Callable[[Sequence[Request | Malformed], Release], None],
    ) -> None:
        self.clerk = clerk
        self.clock = Clock(clerk.marks, speed)
        self.publisher = Publisher(store, link, clerk.marks, presence.wake.set)
        self.recovery = Recovery(clerk, self.clock, self._attempt, self._insist)
        self._link = link
        self._presence = presence
        self._new_speeds: list[tuple[float, float]] = []  # each with its plant time
        self._released = released
        self._sweeper = Sweeper(clerk.marks.uptime_s)
        self._connections = 0
        self._last_s = self._tidy_s = self._rested_s = clerk.marks.uptime_s
        self._timer: asyncio.TimerHandle | None = None

    async def run(self) -> None:
        presence = self._presence
        try:
            while not presence.stopping:
                presence.wake.clear()
                if presence.rival:
                    raise Superseded(presence.rival)
                # With the link down, nothing is timed: every device would seem silent.
                if presence.link_trouble is None:
                    await self._run_batch()
                if presence.link_trouble is None and self._has_more():
                    await asyncio.sleep(0)  # for the states that came meanwhile
                else:
                    await presence.wake.wait()
            await self._flush()
        except StoreError:
            pass  # stopped while stalled; nothing of that batch was sent or acknowledged
        finally:
            if self._timer:
                self._timer.cancel()

    def set_speed(self, speed: float) -> None:
        """The clock changes now. The controller hears of it before its next batch."""
        self._new_speeds.append((speed, self.clock.pace.set_speed(speed)))
        self._presence.wake.set()

    def _has_more(self) -> bool:
        presence = self._presence
        resting = self._last_s < self._rested_s
        waiting = (presence.inbox.requests and not resting) or presence.desk.waiting
        return presence.wake.is_set() or bool(waiting) or self.publisher.can_send

    async def _run_batch(self) -> None:
        clerk, clock, publisher = self.clerk, self.clock, self.publisher
        self._notice_reconnect()
        while self._new_speeds:
            clerk.controller.set_speed(*self._new_speeds.pop(0))
        moment = clock.read()
        uptime_s = moment.uptime_s
        if uptime_s - self._last_s > FROZEN_S:
            clerk.note_absence()
        self._last_s = uptime_s
        inbox, desk = self._presence.inbox, self._presence.desk
        if states := inbox.take_states():
            publisher.settle(uptime_s)
        states = self.recovery.unmuted(states, uptime_s)
        rested = uptime_s >= self._rested_s
        large = rested and inbox.next_is_large
        arrivals = inbox.take_requests() if rested else []
        messages = Messages(states, arrivals, desk.take())
        if not await self._attempt(messages, moment):
            await self.recovery.recover(messages)
        await self._insist(self._publish)
        if large:
            ended_s = clock.read().uptime_s
            self._rested_s = ended_s + min(REST * (ended_s - uptime_s), LONGEST_REST_S)
        if uptime_s >= self._tidy_s:
            more = await self._insist(lambda: clerk.tidy(clock.read(), publisher.published))
            self._tidy_s = uptime_s + (TIDY_AGAIN_S if more else TIDY_S)
        self._sweeper.sweep(uptime_s)
        self._set_timer()

    async def _attempt(self, messages: Messages, moment: Moment) -> bool:
        """False if they made the controller fail. It then has to be rebuilt."""
        try:
            await self._process(messages, moment)
        except (StoreError, Superseded):
            raise
        except Exception:
            self.recovery.note_failure()
            return False
        return True

    async def _process(self, messages: Messages, moment: Moment) -> None:
        clerk, publisher = self.clerk, self.publisher
        requests = [arrival.message for arrival in messages.arrivals]
        handled = messages.instead or requests

        async def handle() -> None:
            nonlocal moment
            if self._presence.store_trouble:  # time has passed since the first attempt
                moment = self.clock.read()
            await clerk.handle(messages.states, handled, moment)

        await self._insist(handle)
        outcomes = [clerk.operate(call.verb, moment) for call in messages.calls]
        release = await self._insist(lambda: clerk.commit(self.clock.read(), publisher.published))
        for command in release.commands:
            self._link.send_command(command)
        publisher.add(release.stored, release.repeats)
        for arrival in messages.arrivals:
            arrival.ack()
        for call, outcome in zip(messages.calls, outcomes, strict=True):
            call.settle(outcome)
        self._released(requests, release)

    async def _publish(self) -> None:
        self._notice_reconnect()
        await self.publisher.send()

    def _notice_reconnect(self) -> None:
        if self._connections != self._presence.connections:
            self._connections = self._presence.connections
            self.publisher.rewind()
            self.clerk.note_absence()

    async def _insist(self, attempt: Callable[[], Awaitable[T]]) -> T:
        """Stall until the store lets it through."""
        presence = self._presence
        while True:
            try:
                result = await attempt()
            except StoreError as error:
                presence.on_store(str(error))
                self.clerk.note_absence()
                await asyncio.sleep(RETRY_S)
                if presence.rival:
                    raise Superseded(presence.rival) from None
                if presence.stopping:
                    raise
            else:
                presence.on_store(None)
                return result

    def _set_timer(self) -> None:
        """Most batches leave the timer alone, since waking too early does no harm."""
        loop, moment = asyncio.get_running_loop(), self.clock.read()
        due_s = (self.clerk.controller.next_wake_s - moment.now_s) / self.clock.pace.speed
        if self._last_s < self._rested_s:
            due_s = min(due_s, self._rested_s - moment.uptime_s)
        when = loop.time() + min(due_s, self._tidy_s - moment.uptime_s)
        if self._timer:
            if self._timer.when() <= when + 0.001:
                return
            self._timer.cancel()
        self._timer = loop.call_at(when, self._ring)

    def _ring(self) -> None:
        self._timer = None
        self._presence.wake.set()

    async def _flush(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(FLUSH_S):
                while self._presence.link_trouble is None and not self.publisher.is_done:
                    await self._publish()
                    await asyncio.sleep(0.002)
