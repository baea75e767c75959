"""`wcs sweep`: carry out the runs that are not yet done, and give the results."""

import csv
import pickle
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from adapters.cli.answers import answer, write_page
from adapters.cli.endings import Failure, Mistake
from adapters.cli.outputs import check_outputs
from adapters.cli.progress import progress
from adapters.cli.sweep.cluster import on_cluster
from adapters.cli.sweep.cores import core_count, on_cores
from adapters.cli.sweep.grid import Grid
from adapters.cli.sweep.journal import Journal
from adapters.cli.sweep.report import report
from adapters.cli.sweep.results import Result, figures_of, results_of, row_of
from adapters.cli.sweep.runs import Run
from adapters.cli.sweep.words import named
from adapters.cli.words import clock_time
from adapters.store.drafts import drafting
from adapters.store.stock_csv import as_text


def run(
    grid: Grid,
    jobs: int | None,
    scheduler: str | None,
    table: Path | None,
    page: Path | None,
    as_json: bool,
) -> None:
    if jobs and scheduler is not None:
        raise Mistake("--jobs counts local processes, and a cluster has its own. Leave one out.")
    table = table or Path(f"{grid.site.name}-sweep.csv")
    check_outputs({"--csv": table, "--report": page}, *grid.read)
    if table.exists() and not table.is_file():  # its journal is named after it
        raise Mistake(f"{table} is not a plain file. Give --csv one.")
    journal = Journal(table.with_name(f"{table.name}.runs"))
    broken = _carry_out(grid, journal, jobs or core_count(), scheduler)
    if results := results_of(grid, journal.finished):
        _write_csv([row_of(result) for result in results], table)
        figures = _json(grid, results, table, len(broken))
        answer(report(grid, results, narrow=True), figures, as_json, None)
        if page:
            write_page(report(grid, results), page)
    if broken:
        case = next(case for case in grid.cases if broken.keys() & case.keys)
        seed, key = next(x for x in zip(grid.seeds, case.keys, strict=True) if x[1] in broken)
        first = f"The first was {named(case.levels, list(grid.axes))}, seed {seed}"
        raise Failure(f"Runs that broke, and are left out: {len(broken):,}. {first}: {broken[key]}")


def _carry_out(grid: Grid, journal: Journal, jobs: int, scheduler: str | None) -> dict[str, str]:
    """Returns why runs broke, by their keys."""
    runs = {
        key: Run(case.site, case.demand, seed)
        for case in grid.cases
        for seed, key in zip(grid.seeds, case.keys, strict=True)
    }
    left = {key: run for key, run in runs.items() if key not in journal.finished}
    kept, files = len(runs) - len(left), pickle.dumps(grid.demands.files)
    print(f"Runs: {len(runs):,}, of which done before: {kept:,}.", file=sys.stderr, flush=True)
    broken: dict[str, str] = {}
    if not left:
        return broken
    ends = on_cores(left, files, jobs) if scheduler is None else on_cluster(left, files, scheduler)
    began_s = time.monotonic()
    try:
        with progress(len(runs)) as show, closing(ends):
            show(kept, "starting")
            for ended, (key, outcome) in enumerate(ends, 1):
                if isinstance(outcome, str):
                    broken[key] = outcome
                else:
                    journal.add(key, outcome)
                left_s = (time.monotonic() - began_s) / ended * (len(left) - ended)
                show(kept + ended, f"about {clock_time(left_s)} left")
    except KeyboardInterrupt:
        done = f"{len(runs.keys() & journal.finished):,} of {len(runs):,} runs"
        print(f"Stopped after {done}. Give the same command again to go on.", file=sys.stderr)
        raise
    return broken


def _write_csv(rows: Sequence[Mapping[str, Any]], path: Path) -> None:
    names = list({name: None for row in rows for name in row})
    lines: list[list[Any]] = [names, *([row.get(name) for name in names] for row in rows)]
    with drafting(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([_cell(value) for value in line] for line in lines)
    print(f"The results are in {path}.", file=sys.stderr)


def _cell(value: Any) -> Any:
    return value if value is None or isinstance(value, int | float) else as_text(str(value))


def _json(grid: Grid, results: Sequence[Result], table: Path, broken: int) -> dict[str, Any]:
    def runs(result: Result) -> list[dict[str, Any]]:
        return [
            {"seed": seed, "held": run.held, "ended_early": run.ended_early} | figures_of(run)
            for seed, run in result.runs.items()
        ]

    cases = [row_of(result) | {"runs": runs(result)} for result in results]
    return {"site": grid.site.name, "csv": str(table), "runs_broken": broken, "cases": cases}
