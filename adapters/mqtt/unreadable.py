"""Say that a message was dropped, without letting one babbling sender fill the log."""

import time

import structlog
from pydantic import ValidationError

from wcs.protocol.work import explain

PERIOD_S = 60.0
MAX_TOPICS = 100  # named in one period

log = structlog.get_logger()


class Unreadable:
    """Logs each topic once a minute."""

    def __init__(self) -> None:
        self._named: set[str] = set()
        self._until_s = 0.0

    def note(self, topic: str, error: ValidationError) -> None:
        if (now_s := time.monotonic()) >= self._until_s:
            self._named.clear()
            self._until_s = now_s + PERIOD_S
        if topic not in self._named and len(self._named) < MAX_TOPICS:
            self._named.add(topic)
            log.warning("dropped an unreadable message", topic=topic, cause=explain(error))
