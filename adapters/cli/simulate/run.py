"""`wcs simulate`: the controller and the plant on a virtual clock, once for each strategy."""

import gc
from collections.abc import Sequence
from pathlib import Path

from adapters.cli.answers import write_page
from adapters.cli.endings import Mistake
from adapters.cli.figures import print_figures
from adapters.cli.inputs import opening_stock, read_work, start_time
from adapters.cli.outputs import check_outputs
from adapters.cli.simulate.page import page_of
from adapters.cli.simulate.scenario import Scenario
from adapters.cli.simulate.strategies import under_each
from adapters.files.reading import Reading
from adapters.files.sites import load_site, site_path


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
    check_outputs({"--moves": moves, "--report": page}, site_path(site_name), *files.values())
    work = read_work(tasks, orders, reading)
    site, rows = opening_stock(site, stock, work, seed)
    sites = under_each(site, strategies, moves)
    gc.freeze()
    scenario = Scenario(rows, work, seed, began)
    runs = [scenario.on(each, moves, metered=bool(page)) for each in sites]
    print_figures([each.figures for each in runs], as_json)
    if page:
        given = {"Site": site_name, **files, "Start": start}
        write_page(page_of(site.name, scenario, runs, given), page)
