"""The service's end of the link: what comes in, whether all is well, and the retained status."""

import asyncio
from collections.abc import Callable

import structlog

from wcs.protocol.devices import State
from wcs.protocol.events import Status
from wcs.protocol.work import Malformed, Request
from wcs.service.desk import Desk
from wcs.service.inbox import Inbox
from wcs.service.link import Link
from wcs.service.store import Marks

log = structlog.get_logger()


class Presence:
    """A link's Receiver. It only takes notes and wakes the loop."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self.inbox = Inbox()
        self.desk = Desk()
        self.wake = asyncio.Event()
        self.stopping = False
        self._marks = Marks()
        self.ready = asyncio.Event()
        self.connections = 0
        self.link_trouble: str | None = "Not connected to the broker yet."
        self.store_trouble: str | None = None
        self.rival: str | None = None  # why this controller must give way
        self._gone = False

    @property
    def trouble(self) -> str | None:
        """Why the service is not ready, if it is not."""
        if self.stopping or self._gone:
            return self.rival or "The controller is stopping."
        if not self._marks.epoch:
            return "The controller is starting."
        return self.rival or self.store_trouble or self.link_trouble

    def enter(self, marks: Marks) -> Status:
        """Returns the will."""
        self._marks = marks
        return Status("offline", marks.epoch, marks.stream)

    def stop(self) -> None:
        self.stopping = True
        self.wake.set()

    def leave(self) -> None:
        self._gone = True
        self._announce()

    def on_store(self, trouble: str | None) -> None:
        if trouble != self.store_trouble:
            self.store_trouble = trouble
            if trouble:
                log.error("stalled", cause=trouble)
            else:
                log.info("resumed")
            self._announce()

    def on_connect(self) -> None:
        self.connections += 1
        self.link_trouble = None
        self._announce()
        self.wake.set()

    def on_disconnect(self, cause: str) -> None:
        self.link_trouble = f"Not connected to the broker: {cause.rstrip('.')}."
        self._announce()

    def on_state(self, state: State) -> None:
        self.inbox.states.append(state)
        self.wake.set()

    def on_request(self, message: Request | Malformed, ack: Callable[[], None]) -> bool:
        if taken := self.inbox.offer(message, ack):
            self.wake.set()
        elif self.inbox.refused % 1000 == 1:
            log.warning("requests left with the broker for lack of room", so_far=self.inbox.refused)
        return taken

    def on_status(self, status: Status) -> None:
        # The stream breaks the tie between two stores started in the same second.
        theirs = status.epoch, status.stream or self._marks.stream
        ours = self._marks.epoch, self._marks.stream
        if theirs > ours and status.state != "offline":
            self.rival = (
                f"Another controller has taken over the site, with epoch {status.epoch}"
                f" and stream {status.stream}; this one has epoch {self._marks.epoch}."
            )
            self.wake.set()
        elif not self._gone and (theirs != ours or status.state == "offline"):
            self._announce()  # over an older controller's status, or a will

    def _announce(self) -> None:
        if trouble := self.trouble:
            self.ready.clear()
            self.desk.turn_away(trouble)
        else:
            self.ready.set()
        epoch, stream = self._marks.epoch, self._marks.stream
        if self._gone:
            self._link.send_status(Status("offline", epoch, stream, self.rival))
        elif not (self.link_trouble or self.rival):
            trouble = self.store_trouble
            self._link.send_status(
                Status("stalled" if trouble else "ready", epoch, stream, trouble)
            )
