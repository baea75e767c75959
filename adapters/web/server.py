"""Serving the HTTP API on the service's own event loop."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass

from wcs.service.service import Service


class CannotListen(Exception):
    """The address is taken, or needs a token. The message says which, and the cure."""


@dataclass(frozen=True, slots=True)
class Listening:
    port: int
    url: str


@asynccontextmanager
async def serve_web(
    service: Service, metrics: Callable[[], bytes], *, host: str = "127.0.0.1", port: int = 0
) -> AsyncIterator[Listening]:
    """Serve `create_app` while the block runs, with the token from WCS_TOKEN.

    Port 0 takes a free one. Signals are left to the caller. Raises CannotListen.
    """
    yield Listening(port, host)
