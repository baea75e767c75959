"""`wcs replay`: a recording's work on the simulator, beside what really happened."""

import gc
import json
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from adapters.cli.answers import write_page
from adapters.cli.endings import Mistake
from adapters.cli.figures import print_figures
from adapters.cli.inputs import Work
from adapters.cli.outputs import check_outputs
from adapters.cli.recording.holds import with_opening_holds
from adapters.cli.recording.refit import refit_stock, refit_work
from adapters.cli.recording.shift import Shift
from adapters.cli.recording.stock import recorded_stock
from adapters.cli.recording.work import RecordedWork
from adapters.cli.simulate.page import page_of
from adapters.cli.simulate.scenario import Scenario
from adapters.cli.simulate.strategies import under_each
from adapters.cli.words import clock_time, counted, printable
from adapters.files.catalogue import read_catalogue
from adapters.files.errors import FileError
from adapters.files.reading import Reading
from adapters.files.recording import read_entries, read_header
from adapters.files.recording_lines import Header
from adapters.files.sites import load_site, site_path
from adapters.files.stock import read_stock
from adapters.reports.report import Table
from device_emulators.demand.stock import fitted_to
from wcs.protocol.work import explain
from wcs.site.site import Site
from wcs.site.stock import StockRow


def run(
    file: Path,
    site_name: str | None,
    catalogue: Path | None,
    stock: Path | None,
    reading: Reading,
    strategies: Sequence[str],
    seed: int,
    moves: Path | None,
    as_json: bool,
    page: Path | None,
) -> None:
    header = read_header(file)
    layout = site_path(site_name) if site_name else None
    check_outputs({"--moves": moves, "--report": page}, file, layout, catalogue, stock)
    other = load_site(site_name, catalogue, reading) if site_name else None
    was = _recorded_site(file, header, other)
    site = other or (read_catalogue(catalogue, was, reading) if catalogue else was)
    under_each(site, strategies, moves)  # a mistake in the flags is told before the long read
    shift = Shift(header, read_entries(file))
    work = RecordedWork(shift, was)
    if not work.requests:
        raise Mistake(f"{file}: holds no tasks or orders. Record while the site is given work.")
    site, of_lines = _with_lines_for(site, work)
    sites = under_each(site, strategies, moves)
    source, rows, told = _stock(stock, reading, shift, work, was, site)
    holds, rows = with_opening_holds(work, rows)
    placed = refit_stock(rows, was, site, seed)
    requests, dropped = refit_work([*holds, *work.requests], placed, was, site)
    recorded = work.report()
    moved = sum(new != old for new, old in zip(placed, rows, strict=True))
    alarms = sum(at_s >= 0 and event.type == "alarm.raised" for at_s, event in shift.events)
    counts = {
        **work.counts,
        "Holds added for lots that were on hold at the start": len(holds),
        "Loads placed again, being between places or without their slot here": moved,
        f"Tasks no longer bound to {', '.join(sorted(dropped))}": dropped.total(),
        "Alarms, whose causes and cures are not replayed": alarms,
        "Unfinished in the recording, and finished in the simulation": recorded["unfinished"],
    }
    notes = [
        f"{file}: {len(requests):,} tasks and orders in {clock_time(shift.length_s)} of plant time"
        f" at {was.name}, from {header.started:%Y-%m-%d %H:%M %Z}.",
        *([told] if site.aisles else []),
        *of_lines,
        *shift.notes,
        *(f"{what}: {n:,}." for what, n in counts.items() if n),
    ]
    print("\n".join(map(printable, notes)), file=sys.stderr if as_json else sys.stdout, flush=True)
    gc.freeze()
    scenario = Scenario(placed, Work(requests), seed, header.started)
    runs = [scenario.on(each, moves, metered=bool(page)) for each in sites]
    if as_json:
        by_name = {each.strategy: each.figures for each in runs}
        about = {"site": site.name, "stock": source, "notes": notes}
        print(json.dumps(about | {"recorded": recorded, "strategies": by_name}))
    else:
        print_figures([recorded, *(each.figures for each in runs)], as_json=False)
    if page:
        given = {"Recording": file, "Site": layout, "Stock": stock, "Catalogue": catalogue}
        shown = page_of(site.name, scenario, runs, given, recorded)
        replayed = Table("What was replayed", [""], [[note] for note in notes])
        write_page(replace(shown, sections=[*shown.sections, replayed]), page)


def _recorded_site(file: Path, header: Header, other: Site | None) -> Site:
    try:
        return Site.model_validate(header.site)
    except ValidationError as error:
        if other:
            return other
        cause = f"its site cannot be used: {explain(error)}"
        raise Mistake(f"{file}, line 1: {cause} Give a site file with --site.") from None


def _with_lines_for(site: Site, work: RecordedWork) -> tuple[Site, list[str]]:
    """With no rack to take the ordered SKUs, a line must have them. Also gives notes on that."""
    if not site.dispenser_lines:
        return site, []
    try:
        site, rule = (site, None) if site.aisles else fitted_to(site, work.requests)
    except ValueError as error:
        raise Mistake(str(error)) from None
    full = "Dispenser lines start full, as a recording does not hold their stock."
    return site, [full, rule] if rule else [full]


def _stock(
    file: Path | None,
    reading: Reading,
    shift: Shift,
    work: RecordedWork,
    was: Site,
    site: Site,
) -> tuple[str, list[StockRow], str]:
    """Its source, its loads, and a sentence on both."""
    if file:
        try:
            rows = read_stock(file, was, reading)
        except FileError:
            if site is was:
                raise
            rows = read_stock(file, site, reading)
        return "file", rows, f"Opening stock: {counted(len(rows), 'load')} from {file}."
    dispensed = {row.sku for line in site.dispenser_lines for row in line.skus}
    rows, implied = recorded_stock(shift, work, was, dispensed)
    if shift.opening:
        more = f", and {implied:,} that only the traffic shows" if implied else ""
        told = f"{counted(len(rows) - implied, 'load')} as the controller gave them{more}."
        return "recorded", rows, f"Opening stock: {told}"
    told = (
        f"{counted(len(rows), 'load')} derived from the traffic. Loads that never moved are left"
        " out, so the racks are emptier than they were: give --stock for a fair comparison."
    )
    return "derived", rows, f"Opening stock: {told}"
