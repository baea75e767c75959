"""At a first start, a child compiles the sequencer into the cache while the demo gets going."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wcs.policies.kernels import awaits_caching
from wcs.policies.sequencer import search
from wcs.policies.sequencer.next_job import being_compiled
from wcs.policies.strategies import is_sequenced, strategy_of, warm_up
from wcs.site.site import Site


@contextmanager
def compiling_meanwhile(site: Site) -> Iterator[Callable[[], None]]:
    """Until the child is done, the nearest job goes first. It yields a call that waits for that.

    It only saves time: whatever is not found in the cache is compiled here.
    """
    if not (is_sequenced(strategy_of(site)) and awaits_caching(search.sequence) and _can_fork()):
        yield lambda: None
        return
    print("Compiling the searches. Later starts will load them.", file=sys.stderr, flush=True)
    if not (child := os.fork()):
        try:
            for stop in (signal.SIGINT, signal.SIGTERM):
                signal.signal(stop, signal.SIG_IGN)  # the parent ends it
            search.warm_up()
        finally:
            os._exit(0)

    def load() -> None:
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
        if being_compiled.is_set():
            search.warm_up()
            being_compiled.clear()

    def wait() -> None:
        warm_up(strategy_of(site))  # the other kernels
        loading.join()

    being_compiled.set()
    loading = threading.Thread(target=load, daemon=True)
    loading.start()
    try:
        yield wait
    finally:
        being_compiled.clear()
        os.kill(child, signal.SIGKILL)  # numba writes its files whole or not at all
        loading.join()
        os.waitpid(child, 0)


def _can_fork() -> bool:
    """Safely, and onto a core of its own."""
    if sys.platform != "linux" or signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN:
        return False
    return threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1
