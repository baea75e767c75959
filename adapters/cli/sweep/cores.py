"""Runs on this machine, a process to each core. A process that dies is replaced."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Generator, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from adapters.cli.simulate.garbage import collect_seldom
from adapters.cli.sweep.runs import Outcome, Run, carry_out

ATTEMPTS = 3


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Worker:
    """Not of a ProcessPoolExecutor, in which one death breaks every run and none can be stopped."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # inherited: Ctrl-C is for us alone
        try:
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        theirs.close()

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def on_cores(
    runs: Mapping[str, Run], files: bytes, jobs: int
) -> Generator[tuple[str, Outcome], None, None]:
    waiting, deaths = deque(runs), Counter[str]()
    idle: list[_Worker] = []
    busy: dict[_Worker, str] = {}
    try:
        while waiting or busy:
            while len(idle) < min(len(waiting), jobs - len(busy)):
                idle.append(_Worker())
            while waiting and idle:
                busy[worker := idle.pop()] = key = waiting.popleft()
                with suppress(OSError):  # it has died, which reading will show
                    worker.pipe.send((runs[key], files))
            ready = wait([worker.pipe for worker in busy])
            for worker in [worker for worker in busy if worker.pipe in ready]:
                key = busy[worker]
                try:
                    outcome = worker.pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    worker.end()
                    deaths[key] += 1
                    outcome = f"Its process died {ATTEMPTS} times. If memory ran out, lower --jobs."
                del busy[worker]
                if worker in idle or deaths[key] == ATTEMPTS:
                    yield key, outcome
                else:
                    print("A worker died. Its run starts again.", file=sys.stderr)
                    waiting.appendleft(key)
    finally:
        for worker in (*idle, *busy):
            worker.end()


def _serve(pipe: Connection) -> None:
    become_worker()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(carry_out(*pipe.recv()))
            gc.collect()


def become_worker() -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.freeze()
    collect_seldom()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
