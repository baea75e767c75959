"""The page that `wcs simulate` and `wcs replay` write with --report."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from pathlib import Path

from adapters.cli.figures import Figures, table_rows
from adapters.cli.simulate.scenario import Scenario, Simulated
from adapters.cli.words import clock_time, counted, listed
from adapters.reports.report import Chart, Report, Series, Table

NOUNS = {"order": "orders", "retrieve": "retrievals", "store": "stores"}
POINTS = 200  # on a curve
LIMITING = 0.8  # a kind of device that is this busy holds the others up
FULLY_BUSY = ("Never idle", 1.0)
METHOD = (
    "The real controller ran with emulated devices on a virtual clock, until all work had ended."
    " A time runs from the acceptance of a task or an order to its end. A device is busy while it"
    " carries out a step; its share is of the whole run, so a peak may be much higher. This is one"
    " seed: wcs sweep gives confidence intervals."
)


def page_of(
    site_name: str,
    scenario: Scenario,
    runs: Sequence[Simulated],
    given: Mapping[str, Path | str | None],
    recorded: Figures | None = None,
) -> Report:
    """`given` are the inputs that the user named. `recorded` is what really happened."""
    asked_s = sorted(item.at_s for item in scenario.work.requests)
    columns = [*([recorded] if recorded else []), *(run.figures for run in runs)]
    kinds = [kind for kind in NOUNS if any(kind in run.figures for run in runs)]

    def rank(run: Simulated) -> tuple[int, float]:
        times = run.figures.get(kinds[0], {}) if kinds else {}
        return -run.count("completed"), times.get("mean_s", 0.0)

    ranked = sorted(runs, key=rank)
    rivals = [*(run.figures for run in ranked), *([recorded] if recorded else [])]
    sections: list[Chart | Table] = []
    if kinds:
        sections += [_side_by_side(rivals, kinds)] if len(rivals) > 1 else []
        sections += [_done(ranked, asked_s), *(_spread(ranked, kind) for kind in kinds)]
    if ranked[0].figures["utilization"]:
        sections.append(_busy(ranked))
    rows = [row for section in table_rows(columns) for row in section]
    sections.append(Table("Figures", ["", *(each["strategy"] for each in columns)], rows))
    inputs = {name: x.name if isinstance(x, Path) else x for name, x in given.items() if x}
    inputs |= {"Opening stock": counted(len(scenario.stock), "load"), "Seed": str(scenario.seed)}
    title = f"{'Replay at' if recorded else 'Simulation of'} {site_name}"
    return Report(title, _answer(ranked[0], rivals[1:], kinds), sections, inputs, METHOD)


def _answer(best: Simulated, others: Sequence[Figures], kinds: Sequence[str]) -> str:
    figures = best.figures
    counts = {NOUNS[kind]: figures[kind]["count"] for kind in kinds if kind in figures}
    done = [f"{n:,} {noun[:-1] if n == 1 else noun}" for noun, n in counts.items()]
    what = listed(done) or counted(best.count("completed"), "task")
    verb = "is" if sum(counts.values()) == 1 else "are"
    text = f"Under {best.strategy}, {what} {verb} done in {clock_time(figures['elapsed_s'])}"
    if kinds and (kind := kinds[0]) in figures:
        text += f"; {NOUNS[kind]} take {figures[kind]['mean_s']:,.0f}\xa0s on average"
        rivals = [
            f"{each[kind]['mean_s']:,.0f}\xa0s {_under(each['strategy'])}"
            for each in others
            if kind in each
        ]
        text += f", against {' and '.join(rivals)}" if rivals else ""
    if lost := best.count("failed", "rejected"):
        text += f". Failed or rejected: {lost:,}"
    return f"{text}. {_bottleneck(best)}".strip()


def _under(strategy: str) -> str:
    return "as recorded" if strategy == "recorded" else f"under {strategy}"


def _bottleneck(run: Simulated) -> str:
    if not (shares := run.figures["utilization"]):
        return ""
    kind = max(shares, key=shares.get)
    role = "bottleneck" if shares[kind] >= LIMITING else "busiest kind of device"
    return f"The {role} is the {kind}, at work {shares[kind]:.0%} of the time."


def _side_by_side(ranked: Sequence[Figures], kinds: Sequence[str]) -> Chart:
    measures = {"mean_s": "mean", "p95_s": "95th percentile"}
    names = [f"{NOUNS[k].capitalize()}, {name}" for k in kinds for name in measures.values()]
    series = [
        Series(
            run["strategy"],
            names,
            [run.get(kind, {}).get(key) for kind in kinds for key in measures],
            chosen=run is ranked[0],
        )
        for run in ranked
    ]
    return Chart("Strategies side by side", "bars", "", "Seconds", series, "Lower is better.")


def _done(ranked: Sequence[Simulated], asked_s: Sequence[float]) -> Chart:
    last_s = max(asked_s[-1], *(run.meter.last_s for run in ranked))
    unit, unit_s = ("Hours", 3600) if last_s > 7200 else ("Minutes", 60)
    times_s = [last_s * n / POINTS for n in range(POINTS + 1)]
    x = [round(at_s / unit_s, 3) for at_s in times_s]
    series = []
    for run in ranked:
        ends = run.meter.done_s.values()
        done = [sum(bisect_right(each, at_s) for each in ends) for at_s in times_s]
        series.append(Series(run.strategy, x, done, chosen=run is ranked[0]))
    series.append(Series("asked for", x, [bisect_right(asked_s, at_s) for at_s in times_s]))
    note = "The gap below what was asked for is the work that is not done."
    return Chart("Work done", "lines", f"{unit} from the start", "Tasks and orders", series, note)


def _spread(ranked: Sequence[Simulated], kind: str) -> Chart:
    shares, series = [n / POINTS for n in range(POINTS + 1)], []
    for run in ranked:
        if times := sorted(run.meter.cycles_s.get(kind, ())):
            x = [times[min(int(share * len(times)), len(times) - 1)] for share in shares]
            series.append(Series(run.strategy, x, shares, chosen=run is ranked[0]))
    title = f"How long {NOUNS[kind]} take"
    return Chart(title, "lines", "Seconds", "Done within that time", series, percent=True)


def _busy(ranked: Sequence[Simulated]) -> Chart:
    shares = [run.figures["utilization"] for run in ranked]
    kinds = sorted({kind for each in shares for kind in each}, key=lambda k: -shares[0].get(k, 0))
    series = [
        Series(run.strategy, kinds, [each.get(kind) for kind in kinds], chosen=run is ranked[0])
        for run, each in zip(ranked, shares, strict=True)
    ]
    note = _bottleneck(ranked[0]).replace("The", f"Under {ranked[0].strategy}, the", 1)
    title = "How busy the devices are"
    return Chart(title, "bars", "Kind of device", "Busy", series, note, FULLY_BUSY, percent=True)
