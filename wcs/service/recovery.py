"""Carrying on after a batch has made the controller raise.

Ending the process would not help, as the message would be delivered again. So the controller is
rebuilt from the store, and is given that batch's messages one at a time.
"""

import gc
import math
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, replace

import structlog

from wcs.control.errors import Refusal
from wcs.protocol.devices import State
from wcs.protocol.work import Malformed
from wcs.service.clerk import Clerk
from wcs.service.clock import Clock, Moment
from wcs.service.desk import Call
from wcs.service.garbage import kept_for_good
from wcs.service.inbox import Arrival
from wcs.service.store import StoreError, Superseded

INTERNAL_ERROR = "internal_error"
DETAIL = "It made the controller fail, and has changed nothing. The controller's log has the cause."
MUTE_S = 30.0  # longer than silence takes to raise its alarm, and to route work round the device
MAX_MUTED = 10
MAX_BLAMELESS = 5  # failures in a row that no message explains
CALM_S = 60.0  # without one, which ends the row

log = structlog.get_logger()


class Broken(Exception):
    """The controller fails however it is rebuilt, so the service has ended."""


@dataclass(slots=True)
class Messages:
    """What one commit covers."""

    states: Sequence[State] = ()
    arrivals: Sequence[Arrival] = ()
    calls: Sequence[Call] = ()
    instead: Sequence[Malformed] = ()  # handled in place of the arrivals, and answers them


class Recovery:
    def __init__(
        self,
        clerk: Clerk,
        clock: Clock,
        attempt: Callable[[Messages, Moment], Awaitable[bool]],
        insist: Callable[[Callable[[], Awaitable[None]]], Awaitable[None]],
    ) -> None:
        self._clerk, self._clock, self._attempt, self._insist = clerk, clock, attempt, insist
        self.failures = 0
        self._muted_until_s: dict[str, float] = {}
        self._blameless, self._blameless_s = 0, -math.inf
        self._heard: dict[str, State] = {}  # what a rebuilt controller is told first

    def unmuted(self, states: list[State], uptime_s: float) -> list[State]:
        if not self._muted_until_s:
            return states
        self._muted_until_s = {d: s for d, s in self._muted_until_s.items() if s > uptime_s}
        return [state for state in states if state.device not in self._muted_until_s]

    def note_failure(self) -> None:
        """Call it while the exception is being handled."""
        self.failures += 1
        log.exception("the controller failed; its batch is discarded")

    async def recover(self, messages: Messages) -> None:
        """From the failure of this batch. Raises Broken."""
        # A controller that has not heard its devices decides nothing, and so would show no fault.
        devices = self._clerk.controller.devices
        self._heard = {name: d.state for name, d in devices.items() if d.state and not d.silent}
        del devices  # or the failed controller could not be freed
        failures = self.failures
        await self._rebuild()
        for state in messages.states:
            await self._retry_state(state)
        for call in messages.calls:
            if not await self._alone(Messages(calls=[call])):
                log.error("verb refused", reason=INTERNAL_ERROR, verb=call.verb.model_dump())
                call.settle(Refusal(INTERNAL_ERROR, DETAIL))
                await self._rebuild()
        for arrival in messages.arrivals:
            await self._retry_request(arrival)
        if self.failures == failures:
            self._blame_no_message()

    async def _alone(self, messages: Messages) -> bool:
        """What has come due goes first, lest the message be blamed for it."""
        while not await self._attempt(Messages(), moment := self._clock.read()):
            self._blame_no_message()
            await self._rebuild()
        return await self._attempt(messages, moment)

    async def _retry_request(self, arrival: Arrival) -> None:
        alone, message = Messages(arrivals=[arrival]), arrival.message
        if await self._alone(alone):
            return
        log.error("request rejected", reason=INTERNAL_ERROR, topic=message.topic, id=message.id)
        await self._rebuild()
        rejection = Malformed(message.topic, message.id, INTERNAL_ERROR, DETAIL)
        if not await self._alone(replace(alone, instead=[rejection])):
            raise _give_up(f"it cannot even reject {message.topic} {message.id}")

    async def _retry_state(self, state: State) -> None:
        if state.device in self._muted_until_s:
            return
        if not await self._alone(Messages(states=[state])):
            self._mute(state)
            await self._rebuild()
        elif (device := self._clerk.controller.devices.get(state.device)) and device.state:
            self._heard[state.device] = device.state

    async def _rebuild(self) -> None:
        while True:
            try:
                await self._insist(self._replace_controller)
            except (StoreError, Superseded):
                raise
            except Exception as error:
                log.exception("the controller failed as it was rebuilt")
                raise _give_up("it cannot be rebuilt from the store") from error
            if await self._brief():
                return

    async def _replace_controller(self) -> None:
        with kept_for_good():
            await self._clerk.rebuild(self._clock.read())
            gc.unfreeze()  # the failed one was kept for good too
            gc.collect()

    async def _brief(self) -> bool:
        """Tell a rebuilt controller what its devices last said. False if that made it fail."""
        for state in list(self._heard.values()):
            if state.device in self._muted_until_s:
                continue
            if not await self._attempt(Messages(), moment := self._clock.read()):
                self._blame_no_message()
                return False
            if not await self._attempt(Messages(states=[state]), moment):
                self._mute(state)
                return False
        return True

    def _mute(self, state: State) -> None:
        """A state cannot be rejected, and comes again with each heartbeat."""
        self._muted_until_s[state.device] = self._clock.read().uptime_s + MUTE_S
        log.error("device ignored", device=state.device, for_s=MUTE_S, state=repr(state))
        if len(self._muted_until_s) > min(MAX_MUTED, len(self._clerk.controller.devices) // 2):
            raise _give_up(f"the states of {len(self._muted_until_s)} devices make it fail")

    def _blame_no_message(self) -> None:
        uptime_s = self._clock.read().uptime_s
        in_a_row = uptime_s - self._blameless_s < CALM_S
        self._blameless, self._blameless_s = self._blameless * in_a_row + 1, uptime_s
        if self._blameless >= MAX_BLAMELESS:
            raise _give_up(f"it has failed {MAX_BLAMELESS} times in a row, and no message is why")


def _give_up(cause: str) -> Broken:
    text = (
        f"The controller cannot make progress: {cause}. The store holds all that was accepted."
        " Keep the log, with its tracebacks, and a backup for a bug report."
    )
    log.critical("giving up", cause=text)
    return Broken(text)
