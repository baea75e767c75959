"""Submitting an uploaded file's orders, no faster than the controller answers them."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from adapters.web.uploads import Upload, request_of
from wcs.protocol.events import Event
from wcs.protocol.work import Malformed, Request
from wcs.service.answers import Unavailable
from wcs.service.service import Service

IN_FLIGHT = 8  # so that the WMS's own work never queues behind more than these
RETRY_S = 0.5
REJECTIONS_SHOWN = 20


class Release:
    def __init__(self, service: Service, upload: Upload) -> None:
        self._service, self._orders = service, upload.orders
        self._accepted = 0
        self._reasons = Counter[str]()
        self._rejections: list[dict[str, str | None]] = []
        self._trouble: str | None = None
        self.task: asyncio.Task[None] | None = None

    @property
    def is_running(self) -> bool:
        return self.task is not None and not self.task.done()

    def start(self) -> None:
        """Only the first call does anything."""
        self.task = self.task or asyncio.create_task(self._run(), name="release")

    def progress(self) -> dict[str, Any]:
        return {
            "state": "releasing" if self.is_running else "released" if self.task else "read",
            "orders": len(self._orders),
            "accepted": self._accepted,
            "rejected": self._reasons.total(),
            "reasons": dict(self._reasons),
            "rejections": self._rejections,
            "trouble": self._trouble,
        }

    async def _run(self) -> None:
        start, speed = datetime.now(UTC), self._service.speed
        requests = (request_of(order, start, speed) for order in self._orders)
        async with asyncio.TaskGroup() as senders:
            for _ in range(IN_FLIGHT):
                senders.create_task(self._send(requests))

    async def _send(self, requests: Iterator[Request | Malformed]) -> None:
        for request in requests:
            event = await self._insist(request)
            if event.type == "order.accepted":
                self._accepted += 1
                continue
            self._reasons[event.reason or ""] += 1
            if len(self._rejections) < REJECTIONS_SHOWN:
                self._rejections.append({"id": event.id, "detail": event.detail})

    async def _insist(self, request: Request | Malformed) -> Event:
        """A repeat gets the first answer again, so asking twice is safe."""
        while True:
            try:
                event = await self._service.submit(request)
            except Unavailable as error:
                self._trouble = str(error)
                await asyncio.sleep(RETRY_S)
            else:
                self._trouble = None
                return event
