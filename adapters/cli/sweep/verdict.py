"""Which case of a sweep did best, and the sentence that says so."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from adapters.cli.simulate.page import NOUNS
from adapters.cli.sweep.grid import Grid
from adapters.cli.sweep.results import Result, estimate, figures_of
from adapters.cli.sweep.words import named, with_margin


@dataclass(frozen=True, slots=True)
class Verdict:
    best: Result
    kind: str  # of the work whose cycle time counts
    done: str  # the figure that says how much work was done
    sentence: str


def verdict(grid: Grid, results: Sequence[Result]) -> Verdict:
    kind = next((k for k in NOUNS if any(f"{k}_mean_s" in r.figures for r in results)), "retrieve")
    done = f"{NOUNS[kind]}_per_hour" if grid.demands.files else "throughput_per_hour"

    def mean(result: Result, name: str, otherwise: float) -> float:
        return result.figures[name].mean if name in result.figures else otherwise

    if not (held := [r for r in results if r.held and f"{kind}_mean_s" in r.figures]):
        best = max(results, key=lambda result: mean(result, done, 0.0))
        return Verdict(best, kind, done, _none_held(grid, best, done))
    top = max(result.levels[grid.load] for result in held)
    rivals = sorted(
        (result for result in held if result.levels[grid.load] == top),
        key=lambda result: (mean(result, "unfulfilled", 0), mean(result, f"{kind}_mean_s", inf)),
    )
    return Verdict(rivals[0], kind, done, _held(grid, results, rivals, kind))


def choices(grid: Grid) -> list[str]:
    """The axes that tell cases of one load apart."""
    return [axis for axis, values in grid.axes.items() if len(values) > 1 and axis != grid.load]


def _held(grid: Grid, results: Sequence[Result], rivals: Sequence[Result], kind: str) -> str:
    best, axes, figure = rivals[0], choices(grid), f"{kind}_mean_s"
    top, load = best.levels[grid.load], named(best.levels, [grid.load])
    tried, which = sum(r.levels[grid.load] == top for r in results), named(best.levels, axes)
    takes = f"{NOUNS[kind]} take {with_margin(best.figures[figure])}\xa0s on average"
    if grid.demands.files:
        at = f"At {load}, " if grid.axes["pace"] != [1.0] else ""
        text = at + (f"the best of {tried} cases is {which}: {takes}." if axes else f"{takes}.")
    else:
        if len(rates := grid.axes[grid.load]) > 1:
            load += f" (the highest rate {'tried' if top == rates[-1] else 'held'})"
        if not axes:
            text = f"The site holds {load}: {takes}."
        elif len(rivals) == 1:
            text = f"Only one case of {tried} holds {load}: {which}, where {takes}."
        else:
            text = f"{len(rivals)} of {tried} cases hold {load}."
            text += f" The quickest is {which}: {takes}."
    if len(rivals) > 1 and _within_chance(best, rivals[1], figure):
        text += f" Its lead over {named(rivals[1].levels, axes)} may be chance."
    if lost := best.figures["unfulfilled"].mean:
        text += f" Failed or rejected in each run: {lost:,.0f}."
    return text[0].upper() + text[1:]


def _within_chance(best: Result, other: Result, figure: str) -> bool:
    """Seed by seed, since both met the same demand."""
    pairs = [
        (figures_of(best.runs[seed]), figures_of(other.runs[seed]))
        for seed in best.runs.keys() & other.runs
    ]
    if not (leads := [b[figure] - a[figure] for a, b in pairs if figure in a and figure in b]):
        return True
    lead = estimate(leads)
    return lead.margin is None or abs(lead.mean) <= lead.margin


def _none_held(grid: Grid, best: Result, done: str) -> str:
    if grid.demands.files or done not in best.figures:
        return f"No case completes its work. {best.why_not or 'It fails or is rejected.'}"
    lowest = named({grid.load: grid.axes[grid.load][0]}, [grid.load])
    which = f", with {named(best.levels, choices(grid))}" if choices(grid) else ""
    text = f"No case holds {lowest}. The most done is {with_margin(best.figures[done])}{which}"
    if kind := best.bottleneck:
        text += f"; the busiest kind of device is the {kind}, at {best.occupancy[kind].mean:.0%}"
    return f"{text}. {best.why_not or ''}".strip()
