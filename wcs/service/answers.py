"""Finds, among committed events, the answers that callers of `Service.submit` wait for."""

import asyncio
from collections.abc import Sequence

from wcs.protocol.events import Event, decode_event
from wcs.protocol.work import Malformed, Request
from wcs.service.clerk import Release

_ANSWERS = {f"{t}.{outcome}": t for t in ("task", "order") for outcome in ("accepted", "rejected")}


class Unavailable(Exception):
    """The service cannot answer now. It is safe to ask again. The message says why."""


class Answers:
    def __init__(self) -> None:
        self._waiting: dict[
            tuple[str, str | None], dict[asyncio.Future[Event], Request | Malformed]
        ] = {}

    def expect(self, message: Request | Malformed, answer: asyncio.Future[Event]) -> None:
        """Call this once the message is handled, lest it take the answer to an earlier one."""
        key = message.topic, message.id

        def forget(_: object) -> None:
            del self._waiting[key][answer]
            if not self._waiting[key]:
                del self._waiting[key]

        self._waiting.setdefault(key, {})[answer] = message
        answer.add_done_callback(forget)

    def deliver(self, handled: Sequence[Request | Malformed], release: Release) -> None:
        if not self._waiting:
            return
        spoke_last: dict[tuple[str, str | None], Request | Malformed]
        spoke_last = {(message.topic, message.id): message for message in handled}
        again = [decode_event(event.payload) for event in release.repeats]
        for event in (*release.events, *again):
            key = _ANSWERS.get(event.type, ""), event.id
            for answer, message in self._waiting.get(key, {}).items():
                # While a request is held, an answer under its id may be for a rival.
                if not answer.done() and spoke_last.get(key, message) == message:
                    answer.set_result(event)
