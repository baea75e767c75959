"""What all drivers share: one request at a time, its deadline, and an end at the first failure."""

import asyncio
import os
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from adapters.plc.endpoints import Endpoint
from adapters.plc.tags import PlcError


class Session(ABC):
    def __init__(self, endpoint: Endpoint) -> None:
        self._where = f"{endpoint.host}:{endpoint.port}"
        self._timeout_s = endpoint.timeout
        self._turn = asyncio.Lock()
        self._ended = False

    @abstractmethod
    def _drop(self) -> None:
        """Closes the socket at once, if there is one."""

    async def close(self) -> None:
        self._end()

    def _end(self) -> None:
        self._ended = True
        self._drop()

    @asynccontextmanager
    async def _request(self, action: str) -> AsyncIterator[None]:
        async with self._turn:
            try:
                if self._ended:
                    raise PlcError("the connection is closed")
                async with asyncio.timeout(self._timeout_s):
                    yield
            except asyncio.CancelledError:
                self._end()  # or the late reply would be taken for the next request's
                raise
            except Exception as error:  # given a garbled reply, a library may raise anything
                self._end()
                late = isinstance(error, TimeoutError)
                why = f"no reply in {self._timeout_s:g} s" if late else cause(error)
                raise PlcError(f"cannot {action} {self._where}: {why}") from error


def cause(error: BaseException) -> str:
    if isinstance(error, EOFError | ConnectionResetError | BrokenPipeError):
        return "the PLC closed the connection"
    if isinstance(error, OSError) and error.errno and error.errno > 0:
        return os.strerror(error.errno).lower()
    return str(error) or type(error).__name__


def cannot_listen(endpoint: Endpoint, error: OSError) -> PlcError:
    return PlcError(f"cannot listen on {endpoint.host}:{endpoint.port}: {cause(error)}")
