"""How the searches are compiled: quickly, cached where that can be done, and safe from Ctrl-C."""

import gc
import inspect
import signal
import threading
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_NEVER_FROM_C: dict[str, Any] = {"no_cfunc_wrapper": True}
_NEVER_FROM_PYTHON: dict[str, Any] = _NEVER_FROM_C | {"no_cpython_wrapper": True, "_nrt": False}
_LOCK, _PASS = "numba:compiler_lock", "numba:run_pass"


def kernel(function: Function) -> Function:
    """Cached in NUMBA_CACHE_DIR, or beside the source, or in the user's cache folder."""
    try:
        return cast(Function, njit(cache=True, **_NEVER_FROM_C)(function))
    except RuntimeError:  # none of them can be written, so every start compiles
        return cast(Function, njit(**_NEVER_FROM_C)(function))


def inner(function: Function) -> Function:
    """A part of a kernel. It may not allocate, and only compiled code may call it.

    Without reference counts and Python wrappers it compiles and runs faster.
    """
    return cast(Function, njit(error_model="numpy", **_NEVER_FROM_PYTHON)(function))


def awaits_caching(compiled: Any) -> bool:
    """A quick guess at whether a kernel has a cache folder, and nothing fresh in it."""
    if (folder := compiled.stats.cache_path) is None:
        return False
    source = Path(inspect.getfile(compiled.py_func))
    cached = Path(folder).glob(f"{source.stem}.{compiled.__name__}-*.nbc")
    return all(path.stat().st_mtime < source.stat().st_mtime for path in cached)


class _Undisturbed(event.Listener):
    """While the main thread compiles, garbage waits, and signals wait for the end of a pass.

    Collecting would take a seventh of the time. And LLVM calls back into Python, where a
    KeyboardInterrupt would be printed and then lost.
    """

    def __init__(self) -> None:
        self._depth = 0
        self._undo = ExitStack()
        self._held: list[Callable[[], object]] = []

    def notify(self, heard: event.Event) -> None:
        if threading.current_thread() is threading.main_thread():
            (self.on_start if heard.is_start else self.on_end)(heard)

    def on_start(self, heard: event.Event) -> None:
        if heard.kind == _PASS:
            self._deliver()
            return
        if not self._depth:
            self._hold(signal.SIGINT)
            self._hold(signal.SIGTERM)
            if gc.isenabled():
                gc.disable()
                self._undo.callback(gc.enable)
        self._depth += 1

    def on_end(self, heard: event.Event) -> None:
        if heard.kind == _LOCK:
            self._depth -= 1
            if not self._depth:
                self._undo.close()
                self._deliver()

    def _hold(self, number: int) -> None:
        if callable(handler := signal.getsignal(number)):
            signal.signal(number, lambda *_: self._held.append(lambda: handler(number, None)))
            self._undo.callback(signal.signal, number, handler)

    def _deliver(self) -> None:
        while self._held:
            self._held.pop()()


_undisturbed = _Undisturbed()
for _kind in (_LOCK, _PASS):
    event.register(_kind, _undisturbed)  # type: ignore[no-untyped-call]
