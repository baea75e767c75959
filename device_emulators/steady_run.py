"""The real controller under steady generated demand, measured after a warm-up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from statistics import fmean

from device_emulators.cycles import Cycles
from device_emulators.demand.steady import opening_stock, popularity, steady_work, with_skus
from device_emulators.meter import Meter, per_hour
from device_emulators.simulation import Simulation, Stalled
from wcs.site.aisles import LoadKind
from wcs.site.site import Site

FEWEST_TO_GIVE_UP = 100  # waiting tasks; fewer may be chance at a low rate


@dataclass(frozen=True, slots=True)
class Measured:
    """Figures for the time after warm-up.

    A run that ended early is measured over at least its second half. Its cycle times leave out
    the tasks still waiting, so they are too low.
    """

    held: bool
    why_not: str | None  # a sentence, if the rate was not held
    ended_early: bool
    hours: float  # that were simulated, with the warm-up
    stores_per_hour: float
    retrievals_per_hour: float
    orders_per_hour: float
    store: Cycles | None  # None if there was none
    retrieve: Cycles | None
    order: Cycles | None
    utilization: dict[str, float]  # by kind of device: the share of time in steps
    occupancy: dict[str, float]  # as Li counts it: with a shuttle's wait for its lift, and ride
    relocations_per_hour: float
    transfers_per_hour: float  # of shuttles, from tier to tier
    unfulfilled: int  # tasks and orders that failed or were rejected, in the whole run

    @property
    def throughput_per_hour(self) -> float:
        """Stores an hour, with as many retrievals."""
        return (self.stores_per_hour + self.retrievals_per_hour) / 2

    @property
    def bottleneck(self) -> str | None:
        return max(self.occupancy, key=self.occupancy.__getitem__, default=None)


def measure(
    meter: Meter, first_s: float, last_s: float, why_not: str | None, ended_early: bool = False
) -> Measured:
    return Measured(
        held=why_not is None,
        why_not=why_not,
        ended_early=ended_early,
        hours=last_s / 3600,
        stores_per_hour=per_hour(meter.done_s["store"], first_s, last_s),
        retrievals_per_hour=per_hour(meter.done_s["retrieve"], first_s, last_s),
        orders_per_hour=per_hour(meter.done_s["order"], first_s, last_s),
        store=meter.cycles("store", first_s),
        retrieve=meter.cycles("retrieve", first_s),
        order=meter.cycles("order", first_s),
        utilization=meter.utilization(first_s, last_s),
        occupancy=meter.occupancy(first_s, last_s),
        relocations_per_hour=per_hour(meter.relocations_s, first_s, last_s),
        transfers_per_hour=per_hour(meter.transfers_s, first_s, last_s),
        unfulfilled=meter.unfulfilled,
    )


def steady_run(
    site: Site,
    *,
    rate_per_hour: float,
    fill: float,
    hours: float,
    warm_up_hours: float,
    seed: int,
    gap_cv: float | None = None,
    skew: float | None = None,
    backlog_hours: float = 1.0,
) -> Measured:
    """`rate_per_hour` is the whole site's stores, with as many retrievals.

    `hours` include the warm-up. Gaps are lognormal with `gap_cv`, and else a Poisson process's.
    `skew` is the share of retrievals that go to the top fifth of SKUs.
    The run ends early once the work of `backlog_hours` is waiting, or was turned away.
    """
    if not 0 <= warm_up_hours < hours:
        raise ValueError("the warm-up must be shorter than the run")
    rng, meter = Random(seed), Meter(site)
    stock = opening_stock(site, fill, rng)
    shares = None if skew is None else popularity(len(stock), skew)
    if shares:
        stock = with_skus(stock, shares, rng)
    work = steady_work(
        stock, rate_per_hour, hours, rng, gap_cv=gap_cv, shares=shares, kinds=_load_kinds(site)
    )
    simulation: Simulation | None = None
    simulation = Simulation(
        site,
        stock,
        seed=seed,
        log=meter.move,
        listen=lambda event: meter.event(event, simulation.now_s if simulation else 0.0),
    )
    first_s, backlogs = 3600 * warm_up_hours, []
    most_waiting = max(FEWEST_TO_GIVE_UP, 2 * rate_per_hour * backlog_hours)
    for asked, scheduled in enumerate(work):
        now_s = scheduled.at_s
        simulation.run_until(now_s)
        # A rack that fills up turns work away, which keeps the queue short.
        if (waiting := asked - meter.ended) + meter.unfulfilled > most_waiting:
            why = f"Overloaded: {waiting:,} tasks were waiting after {now_s / 3600:.1f} hours."
            why = f"{why} {_refusals(meter)}".strip()
            return measure(meter, min(first_s, now_s / 2), now_s, why, ended_early=True)
        if now_s >= first_s:
            backlogs.append(waiting)
        simulation.submit(scheduled.request)
    try:
        simulation.finish()
    except Stalled as stalled:
        return measure(meter, first_s, 3600 * hours, f"Stalled: {stalled}")
    return measure(meter, first_s, 3600 * hours, _why_not_held(meter, backlogs))


def _why_not_held(meter: Meter, backlogs: Sequence[int]) -> str | None:
    """Chance moves a queue by about the root of the number of arrivals; overload by more."""
    if half := len(backlogs) // 2:
        early, late = fmean(backlogs[:half]), fmean(backlogs[half:])
        if late - early > math.sqrt(len(backlogs)):
            return f"Overloaded: the waiting tasks grew from {early:,.0f} to {late:,.0f}."
    return _refusals(meter) or None


def _refusals(meter: Meter) -> str:
    told = f"Tasks that failed or were rejected: {meter.unfulfilled:,}. {meter.first_refusal}"
    return told if meter.unfulfilled else ""


def _load_kinds(site: Site) -> list[LoadKind]:
    """One for each slot, on a site with both totes and pallets."""
    if len({aisle.holds for aisle in site.aisles}) < 2:
        return []
    return [aisle.holds for aisle in site.aisles for _ in range(aisle.slots)]
