"""`wcs demo`: read or make up the stock and the work, and get ready to play them."""

import logging
from collections.abc import Iterable, Sequence
from pathlib import Path

from adapters.cli.demo.compiling import compiling_meanwhile
from adapters.cli.demo.flags import Staging
from adapters.cli.endings import Mistake
from adapters.cli.figures import print_figures
from adapters.cli.inputs import opening_stock, read_work
from adapters.cli.live import log_to_stderr
from adapters.cli.outputs import check_outputs
from adapters.files.reading import Reading
from adapters.files.sites import load_site, site_path
from device_emulators.demand.made_up import made_up
from wcs.protocol.work import Scheduled
from wcs.site.stock import StockRow


def run(
    site_name: str,
    catalogue: Path | None,
    orders: Path | None,
    stock: Path | None,
    reading: Reading,
    seed: int,
    staging: Staging,
    as_json: bool,
) -> None:
    log_to_stderr(logging.WARNING)
    site = load_site(site_name, catalogue, reading)
    if stock and not orders:
        raise Mistake("Made-up orders come with their own stock. Add --orders, or drop --stock.")
    check_outputs({"--moves": staging.moves}, site_path(site_name), catalogue, orders, stock)
    work = read_work(None, orders, reading)
    requests: Iterable[Scheduled]
    rows: Sequence[StockRow]
    if orders:
        site, rows = opening_stock(site, stock, work, seed)
        requests = work.requests
    else:
        rows, requests = made_up(site, seed)
    with compiling_meanwhile(site) as wait_for_the_search:
        from adapters.cli.demo.play import play  # most of a second, for the web server

        if orders:  # whose report is to be that of the strategy alone
            wait_for_the_search()
        figures = play(site, rows, requests, staging)
    print_figures([figures | work.lines], as_json)
