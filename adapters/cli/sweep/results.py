"""Each case's figures: their means over the seeds, with 95% confidence intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev
from typing import Any

from scipy.special import stdtrit

from adapters.cli.sweep.grid import Grid, Levels
from device_emulators.steady_run import Measured


@dataclass(frozen=True, slots=True)
class Estimate:
    mean: float
    margin: float | None  # half the interval's width; None from one seed


def estimate(samples: Sequence[float]) -> Estimate:
    if (n := len(samples)) == 1:
        return Estimate(samples[0], None)
    return Estimate(fmean(samples), float(stdtrit(n - 1, 0.975)) * stdev(samples) / sqrt(n))


@dataclass(frozen=True, slots=True)
class Result:
    levels: Levels
    runs: Mapping[int, Measured]  # by seed
    figures: Mapping[str, Estimate]

    @property
    def seeds_held(self) -> int:
        return sum(run.held for run in self.runs.values())

    @property
    def held(self) -> bool:
        return self.seeds_held == len(self.runs)

    @property
    def why_not(self) -> str | None:
        return next((run.why_not for run in self.runs.values() if run.why_not), None)

    @property
    def occupancy(self) -> dict[str, Estimate]:
        named = ((name.partition("."), figure) for name, figure in self.figures.items())
        return {kind: figure for (head, _, kind), figure in named if head == "occupancy"}

    @property
    def bottleneck(self) -> str | None:
        shares = self.occupancy
        return max(shares, key=lambda kind: shares[kind].mean, default=None)


def figures_of(run: Measured) -> dict[str, float]:
    figures = {"throughput_per_hour": run.throughput_per_hour} if run.store or run.retrieve else {}
    for kind, name, per_hour, cycles in (
        ("store", "stores", run.stores_per_hour, run.store),
        ("retrieve", "retrievals", run.retrievals_per_hour, run.retrieve),
        ("order", "orders", run.orders_per_hour, run.order),
    ):
        if cycles or per_hour:
            figures[f"{name}_per_hour"] = per_hour
        if cycles:
            figures |= {f"{kind}_mean_s": cycles.mean_s, f"{kind}_p95_s": cycles.p95_s}
    figures |= {"hours": run.hours, "unfulfilled": run.unfulfilled}
    figures["relocations_per_hour"] = run.relocations_per_hour
    figures["transfers_per_hour"] = run.transfers_per_hour
    figures |= {f"utilization.{kind}": share for kind, share in run.utilization.items()}
    return figures | {f"occupancy.{kind}": share for kind, share in run.occupancy.items()}


def results_of(grid: Grid, finished: Mapping[str, Measured]) -> list[Result]:
    """In the grid's order, whichever run ended first. A case with no finished run is left out."""
    results = []
    for case in grid.cases:
        keyed = zip(grid.seeds, case.keys, strict=True)
        if runs := {seed: finished[key] for seed, key in keyed if key in finished}:
            each = [figures_of(run) for run in runs.values()]
            figures = {name: _over(each, name) for one in each for name in one}
            results.append(Result(case.levels, runs, figures))
    return results


def _over(runs: Sequence[Mapping[str, float]], name: str) -> Estimate:
    """A run without such work has no cycle time, but it has a rate and a utilisation: zero."""
    return estimate([run.get(name, 0.0) for run in runs if name in run or not name.endswith("_s")])


def row_of(result: Result) -> dict[str, Any]:
    """A case, as the CSV file and the JSON have it."""
    row = {**result.levels, "seeds": len(result.runs), "seeds_held": result.seeds_held}
    row |= {"bottleneck": result.bottleneck, "why_not": result.why_not}
    for name, figure in result.figures.items():
        row[name] = round(figure.mean, 4)
        row[f"{name}_ci95"] = None if figure.margin is None else round(figure.margin, 4)
    return row
