"""What `wcs sweep` says: its answer, the charts that support it, and every case."""

from collections.abc import Sequence
from dataclasses import replace

from adapters.cli.simulate.page import FULLY_BUSY, NOUNS
from adapters.cli.sweep.grid import Grid
from adapters.cli.sweep.results import Estimate, Result
from adapters.cli.sweep.verdict import Verdict, choices, verdict
from adapters.cli.sweep.words import TITLES, named, shown, with_margin
from adapters.reports.report import Chart, Report, Series, Table

MOST_SERIES = 8
MOST_ROWS = 60  # in a terminal
METHOD = (
    "Each run is the real controller with emulated devices on a virtual clock. Figures are means"
    " over the seeds, for the time after the warm-up; ± and the whiskers give 95% confidence"
    " intervals by Student's t. A shuttle counts as busy while it awaits its lift, and rides it."
)
GENERATED = (
    " Generated demand follows section 3.2.2 of Li's dissertation. A case holds its rate if, with"
    " every seed, no task fails and the queue does not grow by more than chance explains. A run"
    " ends early once an hour's work is waiting."
)


def report(grid: Grid, results: Sequence[Result], narrow: bool = False) -> Report:
    """`narrow` leaves out the columns for which a terminal has no room."""
    found = verdict(grid, results)
    sections: list[Chart | Table] = []
    if len(results) > 1:
        noun, all_held = NOUNS[found.kind], all(result.held for result in results)
        note = "" if all_held else "Cases that did not keep up are left out."
        time, done = f"{found.kind}_mean_s", _done_title(grid, found)
        charts = (
            _chart(grid, found, results, time, f"Mean time of {noun}", "Seconds", note),
            _chart(grid, found, results, found.done, "Work done", done, ""),
        )
        sections += [chart for chart in charts if any(any(s.y) for s in chart.series)]
    if found.best.occupancy:
        sections.append(_busy(grid, found.best))
    cases = _cases(grid, found, results)
    sections.append(_narrowed(cases) if narrow else cases)
    method = METHOD if grid.demands.files else METHOD + GENERATED
    return Report(f"Sweep of {grid.site.name}", found.sentence, sections, _inputs(grid), method)


def _varied(grid: Grid) -> list[str]:
    return [axis for axis, values in grid.axes.items() if len(values) > 1]


def _done_title(grid: Grid, found: Verdict) -> str:
    return f"{NOUNS[found.kind].capitalize()} an hour" if grid.demands.files else "Done an hour"


def _chart(
    grid: Grid,
    found: Verdict,
    results: Sequence[Result],
    figure: str,
    title: str,
    y_title: str,
    note: str,
) -> Chart:
    """Along the load if that varies, with a series for each mix of the other axes."""
    along = grid.load if grid.load in _varied(grid) else _varied(grid)[0]
    others = [axis for axis in _varied(grid) if axis != along]
    groups: dict[str, dict[str, Estimate]] = {named(found.best.levels, others): {}}
    for result in results:  # every chart has every series, so that colours agree
        group = groups.setdefault(named(result.levels, others), {})
        if figure in result.figures and (result.held or figure == found.done):
            group[shown(result.levels[along])] = result.figures[figure]
    xs, numeric, series = grid.axes[along], along == grid.load, []
    for n, (name, group) in enumerate(groups.items()):
        points = [group.get(shown(x)) for x in xs]
        means = [point.mean if point else None for point in points]
        margins = [(point and point.margin) or 0.0 for point in points]
        x = list(xs) if numeric else list(map(shown, xs))
        series.append(Series(name, x, means, margins, chosen=n == 0))
    if len(series) > MOST_SERIES:
        note += f" {MOST_SERIES} of {len(series)} series are drawn; the table has every case."
    x_title = TITLES.get(along, along) + (" asked for" if along == "rate_per_hour" else "")
    return Chart(
        title, "lines" if numeric else "bars", x_title, y_title, series[:MOST_SERIES], note
    )


def _busy(grid: Grid, best: Result) -> Chart:
    kinds = sorted(best.occupancy, key=lambda kind: -best.occupancy[kind].mean)
    series = Series("Busy", kinds, [best.occupancy[kind].mean for kind in kinds])
    title = "How busy the devices are" + (" in the best case" if _varied(grid) else "")
    case = f" The case: {named(best.levels, _varied(grid))}." if _varied(grid) else ""
    note = f"The busiest kind is the {kinds[0]}.{case}"
    return Chart(title, "bars", "Kind of device", "Busy", [series], note, FULLY_BUSY, percent=True)


def _cases(grid: Grid, found: Verdict, results: Sequence[Result]) -> Table:
    axes = [*choices(grid), *([grid.load] if grid.load in _varied(grid) else [])] or ["strategy"]
    last = "Failed" if grid.demands.files else "Held"

    def row(result: Result) -> list[str]:
        # An overloaded case's times only say how long it was run.
        times = [f"{found.kind}_{of}_s" if result.held else "" for of in ("mean", "p95")]
        figures = [with_margin(result.figures.get(name)) for name in (found.done, *times)]
        kind, seeds = result.bottleneck, f"{result.seeds_held} of {len(result.runs)}"
        ending = "yes" if result.held else seeds if result.seeds_held else "no"
        if grid.demands.files:
            ending = f"{result.figures['unfulfilled'].mean:,.0f}" if result.held else "stalled"
        busiest = f"{kind} {result.occupancy[kind].mean:.0%}" if kind else ""
        return [*(shown(result.levels[axis]) for axis in axes), *figures, busiest, ending]

    ends = [axis.rpartition(".")[2] for axis in axes]
    heads = [
        TITLES.get(axis) or (end if ends.count(end) == 1 else axis)
        for axis, end in zip(axes, ends, strict=True)
    ]
    columns = [*heads, _done_title(grid, found), "Mean (s)", "p95 (s)", "Busiest", last]
    note = f"Times are those of {NOUNS[found.kind]}. The CSV file has every figure."
    if not grid.demands.files and any(0 < r.seeds_held < len(r.runs) for r in results):
        note += " Where only some seeds held, the queue may not have settled: raise --hours."
    return Table("Cases", columns, list(map(row, results)), note, len(results) > MOST_ROWS)


def _narrowed(table: Table) -> Table:
    columns, *rows = ([*row[:-3], row[-1]] for row in (table.columns, *table.rows))
    return replace(table, columns=columns, rows=rows)


def _inputs(grid: Grid) -> dict[str, str]:
    demands, seeds = grid.demands, grid.seeds
    inputs = {"Site": grid.site_name}
    for name in ("tasks", "orders", "stock"):
        if path := getattr(demands.flags, name):
            inputs[name.capitalize()] = path.name
    for axis, values in grid.axes.items():
        inputs[TITLES.get(axis, axis)] = "; ".join(map(shown, values))
    if not demands.files:
        inputs["Gaps between tasks"] = "lognormal" if "gap_cv" in grid.axes else "Poisson"
        inputs["Hours"] = f"{demands.hours:g}, with the warm-up"
    inputs["Warm-up"] = f"{demands.warm_up_hours:g} h"
    return inputs | {"Seeds": f"{seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else str(seeds[0])}
