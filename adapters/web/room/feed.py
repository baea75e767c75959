"""Pushes topics to open pages.

Each topic is read once however many pages want it. A page is sent only the latest of what has
changed, so one that reads slowly, or never, builds up no queue.
"""

import asyncio
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated

import structlog
from pydantic import Field, TypeAdapter, ValidationError
from pydantic_core import to_json
from starlette.websockets import WebSocket, WebSocketDisconnect

from adapters.web.room.topics import PERIODS_S, Topics
from wcs.service.answers import Unavailable
from wcs.service.service import Service
from wcs.service.store import StoreError

TICK_S = 0.2
HEARTBEAT_S = 1.0
MAX_PAGES = 100

_WANTED = TypeAdapter[list[str]](
    Annotated[list[Annotated[str, Field(max_length=300)]], Field(max_length=128)]
)

log = structlog.get_logger()


@dataclass(eq=False)
class Page:
    sent: dict[str, bytes | None] = field(default_factory=dict)  # by each topic that it wants
    news: asyncio.Event = field(default_factory=asyncio.Event)


class Feed:
    def __init__(self, service: Service, topics: Topics) -> None:
        self._service, self._topics = service, topics
        self._pages: set[Page] = set()
        self._latest: dict[str, bytes] = {}
        self._due_s: dict[str, float] = {}
        self._asked = asyncio.Event()

    async def run(self) -> None:
        loop, beat_s = asyncio.get_running_loop(), 0.0
        while True:
            changed: set[str] = set()
            with suppress(Unavailable, StoreError):  # the heartbeat carries the cause
                self._topics.note()
                await self._refresh(changed)
            beat = loop.time() >= beat_s
            beat_s = loop.time() + HEARTBEAT_S if beat else beat_s
            for page in list(self._pages):
                if beat or not changed.isdisjoint(page.sent):
                    page.news.set()
                    await asyncio.sleep(0)
            with suppress(TimeoutError):
                async with asyncio.timeout(TICK_S if self._pages else HEARTBEAT_S):
                    await self._asked.wait()
            self._asked.clear()

    async def _refresh(self, changed: set[str]) -> None:
        now_s = asyncio.get_running_loop().time()
        wanted = {topic for page in self._pages for topic in page.sent}
        for topic in self._due_s.keys() - wanted:
            del self._due_s[topic], self._latest[topic]
        for topic in wanted:
            if now_s >= self._due_s.get(topic, 0.0):
                data = to_json(await self._read(topic), inf_nan_mode="null")
                if data != self._latest.get(topic):
                    changed.add(topic)
                self._latest[topic] = data
                self._due_s[topic] = now_s + PERIODS_S[topic.partition("/")[0]] - TICK_S / 2
                await asyncio.sleep(0)  # devices go first

    async def _read(self, topic: str) -> object:
        try:
            return await self._topics.read(topic)
        except (Unavailable, StoreError):
            raise
        except Exception:
            log.exception("a topic failed", topic=topic)  # which must not darken the other views
            return None

    async def serve(self, socket: WebSocket) -> None:
        """The page sends the list of topics that it wants, whenever that changes."""
        if len(self._pages) >= MAX_PAGES:
            await socket.close(1013, "Too many pages are open.")
            return
        await socket.accept()
        self._pages.add(page := Page())
        pushing = asyncio.create_task(self._push(socket, page))
        try:
            while True:
                wanted = _WANTED.validate_json(await socket.receive_text())
                known = (topic for topic in wanted if topic.partition("/")[0] in PERIODS_S)
                page.sent = {topic: page.sent.get(topic) for topic in known}
                page.news.set()
                self._asked.set()
        except (ValidationError, KeyError):
            await socket.close(1003, "Send a JSON list of at most 128 topics.")
        except WebSocketDisconnect:
            pass
        finally:
            self._pages.remove(page)
            pushing.cancel()
            await asyncio.gather(pushing, return_exceptions=True)

    async def _push(self, socket: WebSocket, page: Page) -> None:
        while True:
            await page.news.wait()
            page.news.clear()
            fresh = {t: self._latest.get(t, old) for t, old in page.sent.items()}
            fresh = {t: data for t, data in fresh.items() if data != page.sent[t]}
            page.sent |= fresh
            topics = b",".join(b"%b:%b" % (to_json(t), data) for t, data in fresh.items() if data)
            await socket.send_text(
                (b'{"status":%b,"topics":{%b}}' % (self._status(), topics)).decode()
            )

    def _status(self) -> bytes:
        service, now_s = self._service, None
        with suppress(Unavailable):
            now_s = service.now_s
        trouble = service.presence.trouble
        return to_json({"trouble": trouble, "now_s": now_s, "speed": service.speed})
