"""Operators' verbs, from their arrival to their answer. They never queue behind requests."""

import asyncio
from collections import deque
from typing import NamedTuple

from wcs.control.errors import Refusal
from wcs.protocol.events import Event
from wcs.protocol.verbs import AnyVerb
from wcs.service.answers import Unavailable

MAX_WAITING = 1000
BATCH_VERBS = 8
NOT_DONE = "Nothing was done: try again."
UNSURE = "The verb may yet take effect: look at the operators' journal before you repeat it."


class Call(NamedTuple):
    verb: AnyVerb
    answer: asyncio.Future[Event]

    def settle(self, outcome: Event | Refusal | Unavailable) -> None:
        if self.answer.done():
            return
        if isinstance(outcome, Event):
            self.answer.set_result(outcome)
        else:
            self.answer.set_exception(outcome)


class Desk:
    """A verb whose caller has had a no, or has given up, is not carried out later."""

    def __init__(self) -> None:
        self.waiting: deque[Call] = deque()
        self._in_hand: list[Call] = []

    def offer(self, verb: AnyVerb) -> Call:
        if len(self.waiting) >= MAX_WAITING:
            raise Unavailable(f"Too many verbs are waiting. {NOT_DONE}")
        self.waiting.append(call := Call(verb, asyncio.get_running_loop().create_future()))
        return call

    def take(self) -> list[Call]:
        self._in_hand = []
        while self.waiting and len(self._in_hand) < BATCH_VERBS:
            if not (call := self.waiting.popleft()).answer.done():
                self._in_hand.append(call)
        return self._in_hand

    def give_up(self, call: Call, cause: str) -> None:
        call.settle(Unavailable(f"{cause} {UNSURE if call in self._in_hand else NOT_DONE}"))

    def turn_away(self, cause: str) -> None:
        """A person is waiting, and would rather hear of a stall than sit it out."""
        for call in (*self._in_hand, *self.waiting):
            self.give_up(call, cause)
        self.waiting.clear()
