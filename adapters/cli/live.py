"""What the commands that run on the wall clock share: a loop, logs and a clean end on a signal."""

import asyncio
import atexit
import logging
import signal
import sys
import time
from collections.abc import Awaitable, Coroutine
from contextlib import suppress
from typing import Any

import structlog

from adapters.cli.endings import Mistake
from adapters.mqtt.address import BrokerError

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
PATIENCE_S = 3.0  # supervisors often send one signal twice


class _LossyLog(structlog.WriteLogger):
    """A full disk may hold the log too, and that must not keep us from saying so elsewhere."""

    def msg(self, message: str) -> None:
        with suppress(OSError):
            super().msg(message)

    debug = info = warning = error = critical = exception = msg


def log_to_stderr(level: int = logging.INFO) -> None:
    """For a person at a terminal, otherwise as JSON Lines."""
    readable = structlog.dev.ConsoleRenderer(colors=False, sort_keys=False, repr_native_str=True)
    as_json = (structlog.processors.format_exc_info, structlog.processors.JSONRenderer())
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            *([readable] if sys.stderr.isatty() else as_json),
        ],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        # Looked up for each line, since a progress bar stands in for stderr while it shows.
        logger_factory=lambda *_: _LossyLog(sys.stderr),
    )


def run_live(work: Coroutine[Any, Any, None]) -> bool:
    """Run `work`, cancelling it on SIGTERM or Ctrl-C. Returns whether it reached its own end."""
    # The store's writer thread would wait 5 ms at a time for a busy loop.
    sys.setswitchinterval(0.0005)
    # paho needs `add_reader`, which the default loop on Windows lacks.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        try:
            return runner.run(_until_signalled(work))
        except BrokerError as error:
            raise Mistake(str(error)) from None


async def _until_signalled(work: Coroutine[Any, Any, None]) -> bool:
    loop, task = asyncio.get_running_loop(), asyncio.create_task(work)
    heeded_s = -PATIENCE_S

    def stop(*_: object) -> None:
        nonlocal heeded_s
        if not task.done() and time.monotonic() - heeded_s >= PATIENCE_S:
            heeded_s = time.monotonic()
            loop.call_soon_threadsafe(task.cancel)

    # Left in place, so that a late signal cannot cut the report short.
    for number in STOP_SIGNALS:
        signal.signal(number, stop)
        atexit.register(signal.signal, number, signal.SIG_IGN)  # Python drops handlers as it exits
    while not task.done():
        # Python runs a handler only once the loop wakes, if another thread took the signal.
        await asyncio.wait([task], timeout=0.25)
    if task.cancelled():
        return False
    task.result()
    return True


async def first_of(*rivals: Awaitable[object]) -> None:
    """Wait until one ends or fails, and cancel the others."""
    tasks = [asyncio.ensure_future(rival) for rival in rivals]
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        results = await asyncio.gather(*tasks, return_exceptions=True)
    for result in results:
        if isinstance(result, Exception):
            raise result
