"""At a first start, a child compiles the sequencer into the cache while the rest gets ready."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from wcs.policies.adaptive import reach
from wcs.policies.kernels import awaits_caching
from wcs.policies.sequencer import search
from wcs.policies.strategies import is_sequenced, strategy_of
from wcs.site.site import Site


@contextmanager
def compiling_meanwhile(site: Site) -> Iterator[None]:
    """It only saves time: the controller compiles whatever it does not find in the cache."""
    if not (is_sequenced(strategy_of(site)) and awaits_caching(search.sequence) and _can_fork()):
        yield
        return
    print("Compiling the searches. Later starts will load them.", file=sys.stderr, flush=True)
    if not (child := os.fork()):
        try:
            search.warm_up()
        finally:
            os._exit(0)  # silently, on Ctrl-C too
    try:
        yield
        reach.warm_up_posing()
        os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)
    finally:
        os.kill(child, signal.SIGKILL)  # numba writes its files whole or not at all
        os.waitpid(child, 0)


def _can_fork() -> bool:
    """Safely, and onto a core of its own."""
    if sys.platform != "linux" or signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN:
        return False
    return threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1
