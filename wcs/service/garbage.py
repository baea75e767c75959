"""Keeps the garbage collector's pauses short, however many loads there are and have been."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

MAX_WATCHED = 20_000  # objects, which take the collector about 10 ms
YOUNG_S = 1.0  # a steady turnover of loads would trigger no collection by itself
FULL_S = 60.0


@contextmanager
def kept_for_good() -> Iterator[None]:
    """What is made in this block is never walked. Reference counts still free it."""
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        gc.enable()


class Sweeper:
    """Left alone, the collector would come to walk every load stored since the start, at once.

    So survivors are set aside when they are many. A cycle that is in use at that moment, such as
    an open connection, is never freed, which is why it is done seldom.
    """

    def __init__(self, uptime_s: float) -> None:
        self._young_s = self._full_s = uptime_s

    def sweep(self, uptime_s: float) -> None:
        if uptime_s - self._full_s >= FULL_S:
            self._young_s = self._full_s = uptime_s
            gc.collect()
            if len(gc.get_objects()) > MAX_WATCHED:
                gc.freeze()
        elif uptime_s - self._young_s >= YOUNG_S:
            self._young_s = uptime_s
            gc.collect(1)
