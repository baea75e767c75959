"""`wcs simulate`: the controller and the plant on a virtual clock, once for each strategy."""

import gc
from collections.abc import Sequence
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import get_args

from adapters.cli.answers import check_writable, write_page
from adapters.cli.endings import Failure, Mistake
from adapters.cli.figures import Report, print_reports
from adapters.cli.inputs import Work, opening_stock, read_work, start_time
from adapters.cli.progress import progress
from adapters.cli.simulate.page import Simulated, page_of
from adapters.files.moves import MoveLog
from adapters.files.reading import Reading
from adapters.files.sites import load_site, site_path
from device_emulators.meter import Meter
from device_emulators.simulation import Stalled, simulate
from wcs.site.site import Site, StrategyName
from wcs.site.stock import StockRow


def run(
    site_name: str,
    catalogue: Path | None,
    stock: Path | None,
    tasks: Path | None,
    orders: Path | None,
    reading: Reading,
    strategies: Sequence[str],
    seed: int,
    start: str | None,
    moves: Path | None,
    as_json: bool,
    page: Path | None,
) -> None:
    site = load_site(site_name, catalogue, reading)
    under_each(site, strategies, moves)  # a mistake in the flags is told before any file is read
    began = start_time(start)
    if not tasks and not orders:
        raise Mistake("There is nothing to simulate. Give --tasks FILE or --orders FILE.")
    files = {"Tasks": tasks, "Orders": orders, "Stock": stock, "Catalogue": catalogue}
    check_writable(page, "--report")
    taken = (site_path(site_name), moves, *files.values())
    if page and any(path and path.resolve() == page.resolve() for path in taken):
        raise Mistake(f"--report would overwrite {page}. Give another name.")
    work = read_work(tasks, orders, reading)
    site, rows = opening_stock(site, stock, work, seed)
    sites = under_each(site, strategies, moves)
    gc.freeze()
    if not page:
        print_reports([simulated(each, rows, work, seed, moves, began) for each in sites], as_json)
        return
    runs = [metered(each, rows, work, seed, moves, began) for each in sites]
    print_reports([each.figures for each in runs], as_json)
    inputs = {"Site": site_name} | {name: path.name for name, path in files.items() if path}
    inputs |= {"Opening stock": f"{len(rows):,} loads", "Seed": str(seed)}
    inputs |= {"Start": start} if start else {}
    write_page(page_of(site.name, runs, [item.at_s for item in work.requests], inputs), page)


def under_each(site: Site, strategies: Sequence[str], moves: Path | None) -> list[Site]:
    """The site under each strategy that --strategy names, or else under its own."""
    sites = [site.with_strategy(name) for name in _strategy_names(strategies)] or [site]
    if moves and len(sites) > 1:
        raise Mistake("A move log holds one run. Give one --strategy, or leave out --moves.")
    return sites


def _strategy_names(given: Sequence[str]) -> list[StrategyName]:
    known: dict[str, StrategyName] = {name: name for name in get_args(StrategyName)}
    names = dict.fromkeys(name.strip() for flag in given for name in flag.split(","))
    for name in names:
        if name not in known:
            raise Mistake(f"--strategy: there is no {name!r}. Choose from {', '.join(known)}.")
    return [known[name] for name in names]


def metered(
    site: Site,
    stock: Sequence[StockRow],
    work: Work,
    seed: int,
    moves: Path | None,
    start: datetime | None,
) -> Simulated:
    """Also keeps what happened when, for the charts of a page."""
    meter = Meter(site)
    return Simulated(simulated(site, stock, work, seed, moves, start, meter), meter)


def simulated(
    site: Site,
    stock: Sequence[StockRow],
    work: Work,
    seed: int,
    moves: Path | None,
    start: datetime | None,
    meter: Meter | None = None,
) -> Report:
    with (
        MoveLog(moves, flush=False) if moves else nullcontext() as log,
        progress(len(work.requests)) as show,
    ):
        try:
            tally = simulate(
                site,
                stock,
                work.requests,
                seed=seed,
                start=start,
                log=log,
                meter=meter,
                progress=lambda ended: show(ended, site.strategy),
            )
        except Stalled as error:
            raise Failure(f"The work cannot end under {site.strategy}. {error}") from None
    return tally.report() | work.lines
