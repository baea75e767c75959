"""What `wcs plan mixed-loading` says."""

from collections.abc import Sequence
from statistics import fmean

from adapters.cli.plan.mixed_loading.question import Question
from adapters.reports.report import Chart, Report, Series, Table
from wcs.planning.mixed_loading.cycles import POLICIES
from wcs.planning.mixed_loading.study import Setting

METHOD = (
    "The model is that of Ishigaki and Hibino, Optimal Storage Assignment for an Automated"
    " Warehouse System with Mixed Loading. Each item has one load. A request takes it out, and it"
    " is stored again in time for the next. A cycle is one trip to a location and back; on a shared"
    " pallet it is two trips and the mixing time. There are no queues, dual cycles or digging."
    " Dedicated storage knows every item's turnover in advance, and pairs either the slowest"
    " or the busiest, whichever turns out faster."
    " Nearest-free storage shares a pallet only when the rack is full. Adaptive storage knows only"
    " past requests. All three are the functions that a live mixing aisle calls."
)


def report(question: Question, settings: Sequence[Setting]) -> Report:
    unit = "s" if question.aisle else "cells of travel"
    means = ", ".join(f"{mean_time(settings, policy):,.1f} under {policy}" for policy in POLICIES)
    savings = [setting.saving for setting in settings]
    answer = f"The crane's mean cycle, in {'seconds' if question.aisle else unit}, is {means}"
    answer += f" storage. Adaptive is {_compared(fmean(savings))} than the better of the other two"
    if len(settings) > 1:
        answer += f" on average, and {_compared(min(savings))} in its worst of {len(savings)} runs"
    inputs = {
        "Rack": f"aisle {question.aisle.id}" if question.aisle else "a square of unit cells",
        "Items": f"{question.items:,} in {question.locations:,} locations",
        "Loads on a pallet": f"up to {question.shares}",
        "In stock": f"{question.in_stock:.0%} of the time",
        "Cycles": f"{question.cycles:,} in each run, after {question.warm_up:,} that are not timed",
    }
    charts = _own_charts(settings, unit) if question.skus else _paper_charts(settings, unit)
    sections: list[Chart | Table] = [
        *charts,
        _table(settings, unit, "Demand" if question.skus else "Curve s"),
    ]
    return Report("Mixed loading", f"{answer}.", sections, inputs, METHOD)


def mean_time(settings: Sequence[Setting], policy: str) -> float:
    return fmean(setting.cycles[policy].time for setting in settings)


def _compared(saving: float) -> str:
    return f"{abs(saving):.1%} {'slower' if saving < 0 else 'faster'}"


def _series(settings: Sequence[Setting], x: list[str], figure: str) -> list[Series]:
    return [
        Series(p, x, [getattr(s.cycles[p], figure) for s in settings], chosen=p == "adaptive")
        for p in POLICIES
    ]


def _own_charts(settings: Sequence[Setting], unit: str) -> list[Chart]:
    x, across = [f"{s.mixing_time:g}" for s in settings], f"Mixing time ({unit})"
    times, mixed = _series(settings, x, "time"), _series(settings, x, "mixed")
    return [
        Chart("Mean cycle", "bars", across, f"Cycle ({unit})", times),
        Chart("Cycles that merge or split", "bars", across, "Share", mixed, percent=True),
    ]


def _paper_charts(settings: Sequence[Setting], unit: str) -> list[Chart]:
    across, charts = "ABC curve s: from even demand to skewed", []
    for time in dict.fromkeys(setting.mixing_time for setting in settings):
        some = [setting for setting in settings if setting.mixing_time == time]
        x, at = [setting.demand for setting in some], f"at a mixing time of {time:g}"
        times, mixed = _series(some, x, "time"), _series(some, x, "mixed")
        charts.append(Chart(f"Mean cycle {at}", "lines", across, f"Cycle ({unit})", times))
    title = f"Cycles that merge or split, {at}"
    return [*charts, Chart(title, "lines", across, "Share", mixed, percent=True)]


def _table(settings: Sequence[Setting], unit: str, demand: str) -> Table:
    rows = [
        [
            s.demand,
            f"{s.mixing_time:g}",
            *(f"{s.cycles[policy].time:,.2f}" for policy in POLICIES),
            f"{s.saving:+.1%}",
        ]
        for s in settings
    ]
    columns = [demand, "Mixing time", *(policy.capitalize() for policy in POLICIES), "Saving"]
    note = "The saving is that of adaptive storage against the better of the other two."
    return Table(f"Mean cycle ({unit})", columns, rows, note)
