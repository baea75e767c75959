"""From a sweep's flags to its demands: generated, or played from files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from adapters.cli.endings import Mistake
from adapters.cli.inputs import read_work, start_time
from adapters.cli.sweep.runs import Files, Generated, Played
from adapters.files.errors import quoted
from adapters.files.reading import Reading
from adapters.files.stock import read_stock
from device_emulators.simulation import start_of
from wcs.site.site import Site

HOURS, FILL = 8.0, 0.8
MAX_HOURS = 24 * 366
MAX_STORES = 1_000_000  # in one run


@dataclass(frozen=True, slots=True)
class DemandFlags:
    rate: Sequence[str] | None
    fill: Sequence[str] | None
    gap_cv: Sequence[str] | None
    skew: Sequence[str] | None
    hours: float | None
    tasks: Path | None
    orders: Path | None
    stock: Path | None
    pace: Sequence[str] | None
    start: str | None
    warm_up: float | None
    reading: Reading


@dataclass(frozen=True, slots=True)
class Demands:
    axes: Mapping[str, Sequence[float]]  # the first is the load: a rate, or a pace
    flags: DemandFlags
    hours: float
    warm_up_hours: float
    files: Files | None = None
    digest: str = ""

    def each(self) -> list[tuple[dict[str, float], Generated | Played]]:
        levels = [dict(zip(self.axes, v, strict=True)) for v in product(*self.axes.values())]
        return [(level, self._demand(level)) for level in levels]

    def _demand(self, level: Mapping[str, float]) -> Generated | Played:
        if self.files:
            return Played(level["pace"], self.warm_up_hours, self.digest)
        shape = (level["rate_per_hour"], level["fill"], level.get("gap_cv"), level.get("skew"))
        return Generated(*shape, self.hours, self.warm_up_hours)


def generated(flags: DemandFlags, site: Site) -> Demands:
    if not flags.rate:
        raise Mistake("There is no demand. Give --rate N, or --tasks FILE, or --orders FILE.")
    _refuse(flags, ("stock", "pace", "start"), "goes with --tasks or --orders")
    if not site.aisles:
        raise Mistake(f"--rate: the site {site.name!r} has no aisles. Give --orders FILE.")
    hours = _within("--hours", HOURS if flags.hours is None else flags.hours, 0.1, MAX_HOURS)
    warm_up = hours / 4 if flags.warm_up is None else flags.warm_up
    if not 0 <= warm_up < hours:
        raise Mistake(f"--warm-up: give 0 or more, and less than the {hours:g} of --hours.")
    axes = {
        "rate_per_hour": _numbers("--rate", flags.rate, 1, MAX_STORES),
        "fill": _numbers("--fill", flags.fill, 0.05, 0.98) or [FILL],
        "gap_cv": _numbers("--gap-cv", flags.gap_cv, 0, 10),
        "skew": _numbers("--skew", flags.skew, 0.2, 0.95),
    }
    if (stores := hours * axes["rate_per_hour"][-1]) > MAX_STORES:
        limit = f"the limit is {MAX_STORES:,}. Lower --rate or --hours"
        raise Mistake(f"A run would have {stores:,.0f} stores, and {limit}.")
    if (hours - warm_up) * axes["rate_per_hour"][0] < 2:
        raise Mistake("Too few tasks would come after the warm-up. Raise --rate or --hours.")
    return Demands({name: axis for name, axis in axes.items() if axis}, flags, hours, warm_up)


def played(flags: DemandFlags, site: Site) -> Demands:
    _refuse(flags, ("rate", "fill", "gap_cv", "skew", "hours"), "is not for a file")
    paces, given = _numbers("--pace", flags.pace, 0.01, 1000) or [1.0], start_time(flags.start)
    warm_up = _within("--warm-up", flags.warm_up or 0.0, 0, MAX_HOURS)
    if not (work := read_work(flags.tasks, flags.orders, flags.reading).requests):
        raise Mistake(f"{flags.tasks or flags.orders}: holds no work. Give another file.")
    hours = max(item.at_s for item in work) / 3600
    if warm_up and warm_up >= hours / paces[-1]:
        came = f"all the work has come after {hours / paces[-1]:.2f} hours"
        raise Mistake(f"--warm-up: {came}. Give a shorter one.")
    stock = read_stock(flags.stock, site, flags.reading) if flags.stock else None
    files = Files(work, stock, given or start_of(work))
    # The present hour would otherwise keep a sweep from resuming, where no result depends on it.
    dated = given or any(
        getattr(each, "expires", None) for each in (*(stock or ()), *(i.request for i in work))
    )
    digest = hashlib.sha256(ascii((work, stock, dated and files.start)).encode()).hexdigest()
    return Demands({"pace": paces}, flags, hours, warm_up, files, digest)


def _refuse(flags: DemandFlags, names: Sequence[str], why: str) -> None:
    for name in names:
        if getattr(flags, name) not in (None, []):
            cure = "Give --pace to play the file faster" if name == "rate" else "Leave it out"
            raise Mistake(f"--{name.replace('_', '-')} {why}. {cure}.")


def _numbers(flag: str, given: Sequence[str] | None, low: float, high: float) -> list[float]:
    numbers = set()
    for word in (word for each in given or () for word in each.split(",")):
        try:
            numbers.add(_within(flag, float(word), low, high))
        except ValueError:
            cure = "Separate numbers with commas, and write decimals with a point."
            raise Mistake(f"{flag}: {quoted(word)} is no number. {cure}") from None
    return sorted(numbers)


def _within(flag: str, number: float, low: float, high: float) -> float:
    if not low <= number <= high:
        raise Mistake(f"{flag}: {number:g} is out of range. Give from {low:,} to {high:,}.")
    return number
