"""Runs on a Dask cluster, whose scheduler gives a dead worker's runs to the others."""

import logging
import re
import sys
from collections.abc import Generator, Mapping
from queue import Empty, SimpleQueue
from typing import Any

from adapters.cli.endings import Failure, Mistake
from adapters.cli.sweep.runs import Outcome, Run, carry_out, code_digest
from adapters.files.errors import quoted

CONNECT_S = 5
LOOK_PERIOD_S = 5.0
SAME_CODE = "Install the same wcs on the scheduler and on every worker, and restart them."


def on_cluster(
    runs: Mapping[str, Run], files: bytes, address: str
) -> Generator[tuple[str, Outcome], None, None]:
    with _connect(address) as client:
        # Sent once, as a task: scattered data would be lost with the worker that holds it.
        shared = client.submit(bytes, files, pure=False)
        done: SimpleQueue[Any] = SimpleQueue()
        futures = client.map(
            _carry_out, list(runs.values()), files=shared, code=code_digest(), pure=False
        )
        keys = dict(zip(futures, runs, strict=True))
        for future in futures:
            future.add_done_callback(done.put)
        for _ in futures:
            future = _next_done(done, client, address)
            yield keys[future], _outcome(future, address)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        cure = 'Install it with pip install ".[dask]" in the folder of wcs, or leave the flag out.'
        raise Mistake(f"--scheduler needs Dask. {cure}") from None
    if not re.fullmatch(r"(\w+://)?[^/\s]+:[0-9]{1,5}", address):
        raise Mistake(f"--scheduler: {quoted(address)} is no address. Write tcp://HOST:PORT.")
    for name in ("distributed", "distributed.client"):  # we tell their errors ourselves
        logging.getLogger(name).setLevel(logging.CRITICAL)
    client: Any = distributed.Client
    try:
        return client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        cure = "Start one with `dask scheduler`, and give the address that it prints."
        raise Mistake(f"--scheduler: no Dask scheduler at {address} ({error}). {cure}") from None


def _carry_out(run: Run, files: bytes, code: str) -> Outcome | None:
    return carry_out(run, files) if code == code_digest() else None


def _next_done(done: SimpleQueue[Any], client: Any, address: str) -> Any:
    told = False
    while True:
        try:
            return done.get(timeout=LOOK_PERIOD_S)
        except Empty:
            try:
                has_workers = bool(client.nthreads())
            except Exception:
                raise _lost(address) from None
            if not has_workers and not told:
                cure = f"Waiting for one: start it with `dask worker {address} --nthreads 1`."
                print(f"The cluster has no workers. {cure}", file=sys.stderr, flush=True)
            told = not has_workers


def _outcome(future: Any, address: str) -> Outcome:
    from distributed import KilledWorker

    try:
        outcome: Outcome | None = future.result()
    except KilledWorker:
        return "Every worker that took it died. If memory ran out, raise their --memory-limit."
    except Exception as error:
        if future.cancelled() or isinstance(error, OSError):
            raise _lost(address) from None
        raise Failure(f"The cluster cannot carry out a run: {error!r}. {SAME_CODE}") from None
    if outcome is None:
        raise Failure(f"A worker has another version of wcs. {SAME_CODE}")
    return outcome


def _lost(address: str) -> Failure:
    return Failure(f"The scheduler at {address} is gone. Give the same command again to go on.")
