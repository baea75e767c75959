"""From a command's flags to the work and the stock that it starts with."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from adapters.cli.endings import Mistake
from adapters.files.dates import sure_date
from adapters.files.errors import quoted
from adapters.files.orders import read_orders
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.stock import read_stock
from adapters.files.tasks import read_tasks
from device_emulators.demand.stock import fitted_to, stock_for
from wcs.protocol.work import NewOrder, Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow


@dataclass(slots=True)
class Work:
    requests: list[Scheduled] = field(default_factory=list)
    lines: dict[str, int] = field(default_factory=dict)  # what the report says of an order file
    reading: Reading = NO_FLAGS  # how it was read, and how its stock is to be


def start_time(given: str | None) -> datetime | None:
    """A date alone is its first moment. With no zone, it is UTC."""
    if given is None:
        return None
    with suppress(ValueError):
        day = None if ":" in given else sure_date(given)
        time = datetime.fromisoformat(day.isoformat() if day else given)
        if 1970 <= time.year < 9000:
            return time if time.tzinfo else time.replace(tzinfo=UTC)
    cure = "Write it like 2026-03-02 or 2026-03-02T06:00, from 1970 on."
    raise Mistake(f"--start: {quoted(given)} is no date, or could be two. {cure}")


def read_work(tasks: Path | None, orders: Path | None, reading: Reading) -> Work:
    work = Work(read_tasks(tasks, reading) if tasks else [], reading=reading)
    if orders:
        file = read_orders(orders, reading)
        print(f"{orders}: {file.summary()}", file=sys.stderr)
        work.requests = sorted([*work.requests, *file.orders], key=lambda item: item.at_s)
        work.lines = {"lines_read": file.lines_read, "lines_skipped": file.lines_skipped}
    return work


def opening_stock(
    site: Site, stock: Path | None, work: Work, seed: int
) -> tuple[Site, Sequence[StockRow]]:
    """The stock file, or else enough for the orders; and the site, fitted to them."""
    if stock:
        return site, read_stock(stock, site, work.reading)
    orders = [item for item in work.requests if isinstance(item.request, NewOrder)]
    if not orders:
        return site, []
    try:
        site, rule = fitted_to(site, orders)
        rows = stock_for(site, orders, seed)
    except ValueError as error:
        raise Mistake(str(error)) from None
    if rule:
        print(rule, file=sys.stderr)
    return site, rows
