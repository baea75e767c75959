"""One run of a sweep: all that a worker needs for it, and what names its result."""

import hashlib
import json
import pickle
import traceback
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from functools import cache
from pathlib import Path

import device_emulators
import wcs
from device_emulators.demand.stock import stock_for
from device_emulators.meter import Meter
from device_emulators.simulation import Stalled, simulate
from device_emulators.steady_run import Measured, measure, steady_run
from wcs.protocol.work import NewOrder, Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow

SIMULATED_FLOORS = ("site", "protocol", "inventory", "policies", "control")


@dataclass(frozen=True, slots=True)
class Generated:
    rate_per_hour: float
    fill: float
    gap_cv: float | None
    skew: float | None
    hours: float
    warm_up_hours: float


@dataclass(frozen=True, slots=True)
class Played:
    pace: float
    warm_up_hours: float
    digest: str  # of the Files


@dataclass(frozen=True, slots=True)
class Files:
    """What the user's files hold. It is sent to workers, which so need not see them."""

    work: Sequence[Scheduled]
    stock: Sequence[StockRow] | None  # None: enough for the orders, by the run's seed
    start: datetime

    @property
    def orders(self) -> list[Scheduled]:
        return [item for item in self.work if isinstance(item.request, NewOrder)]


@dataclass(frozen=True, slots=True)
class Run:
    site: Site = field(repr=False)
    demand: Generated | Played
    seed: int


Outcome = Measured | str  # or why the run broke


def keys_of(site: Site, demand: Generated | Played, seeds: Sequence[int]) -> list[str]:
    """Equal only for runs whose every input is, and the code too."""
    inputs = json.dumps([code_digest(), site.model_dump(), asdict(demand)], default=sorted)
    digest = hashlib.sha256(inputs.encode()).hexdigest()[:32]
    return [f"{digest}-{seed}" for seed in seeds]


@cache
def code_digest() -> str:
    floors = [Path(wcs.__file__).with_name(name) for name in SIMULATED_FLOORS]
    digest = hashlib.sha256(Path(__file__).read_text(encoding="utf-8").encode())
    for folder in (*floors, Path(device_emulators.__file__).parent):
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_text(encoding="utf-8").encode())
    return digest.hexdigest()


def carry_out(run: Run, pickled_files: bytes) -> Outcome:
    """One broken run must not cost the others, so its error is its outcome."""
    try:
        if isinstance(run.demand, Generated):
            return steady_run(run.site, seed=run.seed, **asdict(run.demand))
        return _play(run.site, run.demand, pickle.loads(pickled_files), run.seed)
    except Exception:
        return traceback.format_exc()


def _play(site: Site, demand: Played, files: Files, seed: int) -> Measured:
    stock, meter, why_not = files.stock, Meter(site), None
    if stock is None:
        stock = stock_for(site, files.orders, seed) if files.orders else []
    work = [_paced(item, demand.pace) for item in files.work]
    try:
        simulate(site, stock, work, seed=seed, start=files.start, meter=meter)
    except Stalled as stalled:
        why_not = f"Stalled: {stalled}"
    return measure(meter, 3600 * demand.warm_up_hours, meter.last_s, why_not)


def _paced(item: Scheduled, pace: float) -> Scheduled:
    """It keeps the time that it has until it is due."""
    at_s = item.at_s / pace
    due_s = None if item.due_s is None else item.due_s + (at_s - item.at_s)
    return replace(item, at_s=at_s, due_s=due_s)
