"""Serving the HTTP API on the service's own event loop."""

import asyncio
import os
import socket
from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass

import uvicorn
from fastapi import APIRouter

from adapters.web.access import Access
from adapters.web.app import create_app
from adapters.web.room.feed import Feed
from adapters.web.room.routes import room_routes
from adapters.web.room.shift import Histogram
from adapters.web.room.topics import Topics
from adapters.web.tokens import BadSetting
from wcs.service.service import Service


class CannotListen(Exception):
    """The address is taken, or an access setting is wrong. The message gives the cure."""


@dataclass(frozen=True, slots=True)
class Listening:
    port: int
    url: str


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield


@asynccontextmanager
async def serve_web(
    service: Service,
    metrics: Callable[[], bytes],
    *,
    host: str = "127.0.0.1",
    port: int = 0,
    decisions: Histogram = dict,
    features: Mapping[str, APIRouter] | None = None,
) -> AsyncIterator[Listening]:
    """Serve `create_app` while the block runs, with the environment's access settings.

    `features` are further routes under /api/v1, by the names that the control room knows them by.
    Port 0 takes a free one. Signals are left to the caller. Raises CannotListen.
    """
    try:
        access = Access.from_environment(host)
    except BadSetting as error:
        raise CannotListen(str(error)) from None
    app, feed = create_app(service, metrics, access), Feed(service, Topics(service, decisions))
    app.include_router(room_routes(service.site, feed, list(features or ())))
    for router in (features or {}).values():
        app.include_router(router, prefix="/api/v1")
    config = uvicorn.Config(
        app,
        ws="websockets-sansio",
        ws_max_size=64_000,
        ws_per_message_deflate=False,
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        limit_concurrency=1000,
        timeout_graceful_shutdown=1,
    )
    server = _Server(config)
    with _listen(host, port) as listener:
        port = listener.getsockname()[1]
        serving = asyncio.create_task(server.serve([listener]), name="web")
        feeding = asyncio.create_task(feed.run(), name="control room")
        try:
            while not server.started:  # uvicorn has nothing to wait on
                if (await asyncio.wait([serving], timeout=0.005))[0]:
                    serving.result()
            yield Listening(port, f"http://{_reachable(host)}:{port}")
        finally:
            server.should_exit = True
            feeding.cancel()
            await asyncio.wait([feeding])
            await serving


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        cause = os.strerror(n) if (n := getattr(error, "errno", None) or 0) > 0 else error
        raise CannotListen(
            f"Cannot listen on port {port} of {host} ({cause}): choose another port or address."
        ) from None
    # Connections inherit this. asyncio sets it only on sockets that it has made itself.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _reachable(host: str) -> str:
    host = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"[{host}]" if ":" in host else host
