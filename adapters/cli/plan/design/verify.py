"""The simulations of `wcs plan design --verify`, on every core."""

import asyncio
import gc
import math
import multiprocessing
import signal
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import count

from adapters.cli.endings import Failure
from adapters.cli.plan.design.words import shape
from adapters.cli.progress import progress
from adapters.cli.sweep.cores import become_worker, core_count
from adapters.cli.words import counted
from device_emulators.steady_run import steady_run
from wcs.planning.design.brief import Brief
from wcs.planning.design.study import Study
from wcs.planning.design.trials import Outcome, Trial, passed
from wcs.planning.design.verify import Verification, verify
from wcs.site.site import Site

WARM_UP_SHARE = 0.25
FEWEST_STORES = 200  # in a run, or its means are mostly chance


def long_enough(found: Study, hours: float) -> float:
    return max(hours, math.ceil(FEWEST_STORES * found.best.today.aisles / found.brief.need.rate))


def simulate_designs(
    found: Study, hours: float, seeds: Sequence[int], racks: int, jobs: int | None
) -> Verification:
    ended, jobs = count(1), jobs or core_count()
    print(f"Simulating runs of {hours:g} h, {jobs} at a time; expect 40 to 60.", file=sys.stderr)
    with _workers(jobs) as pool, progress(None) as show:

        async def simulate(trial: Trial, seed: int) -> Outcome:
            run = await asyncio.wrap_future(pool.submit(one_aisle, found.brief, trial, hours, seed))
            design, result = trial.design, "held" if passed([run], found.brief.need) else "failed"
            fleet = f"{shape(design)} with {counted(design.shuttles, 'shuttle')}"
            show(next(ended), f"{fleet}, {trial.strategy}: {result} at {trial.rate:,.0f} an hour")
            return run

        return asyncio.run(verify(found, simulate, seeds, racks))


def one_aisle(brief: Brief, trial: Trial, hours: float, seed: int) -> Outcome:
    """The aisles are alike and share no device, so one stands for all."""
    gc.collect()
    aisle = trial.design.aisle(brief.equipment)
    run = steady_run(
        Site(name="design", strategy=trial.strategy, shuttle_aisles=(aisle,)),
        rate_per_hour=trial.rate / trial.design.aisles,
        fill=brief.need.fill,
        hours=hours,
        warm_up_hours=WARM_UP_SHARE * hours,
        seed=seed,
    )
    store_s, retrieve_s = (c.mean_s if c else math.inf for c in (run.store, run.retrieve))
    return Outcome(run.why_not, store_s, retrieve_s, run.occupancy)


@contextmanager
def _workers(jobs: int) -> Iterator[ProcessPoolExecutor]:
    """A sweep's workers want all their runs at the start. Here each result decides the next run."""
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _prepare)
    try:
        yield pool
    except BrokenExecutor:
        raise Failure("A simulation's process died. If memory ran out, lower --jobs.") from None
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
        pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    become_worker()
