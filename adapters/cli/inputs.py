"""From a command's flags to the work and the stock that it starts with."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args

from adapters.cli.endings import Mistake
from adapters.files.dates import DateOrder
from adapters.files.orders import OrderOptions, read_orders
from adapters.files.stock import read_stock
from adapters.files.tasks import read_tasks
from device_emulators.demand.stock import stock_for
from wcs.protocol.work import NewOrder, Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow


@dataclass(slots=True)
class Work:
    requests: list[Scheduled] = field(default_factory=list)
    lines: dict[str, int] = field(default_factory=dict)  # what the report says of an order file


def order_options(
    order_column: str | None,
    sku_column: str | None,
    quantity_column: str | None,
    time_column: str | None,
    date_order: str | None,
    encoding: str | None,
    sheet: str | None,
) -> OrderOptions:
    known: dict[str, DateOrder] = {name: name for name in get_args(DateOrder)}
    if date_order is not None and date_order not in known:
        raise Mistake(f"--date-order: there is no {date_order!r}. Choose from {', '.join(known)}.")
    dates = known[date_order] if date_order else None
    return OrderOptions(
        order_column, sku_column, quantity_column, time_column, dates, encoding, sheet
    )


def read_work(tasks: Path | None, orders: Path | None, reading: OrderOptions) -> Work:
    work = Work(read_tasks(tasks) if tasks else [])
    if orders:
        file = read_orders(orders, reading)
        print(f"{orders}: {file.summary()}", file=sys.stderr)
        work.requests = sorted([*work.requests, *file.orders], key=lambda item: item.at_s)
        work.lines = {"lines_read": file.lines_read, "lines_skipped": file.lines_skipped}
    return work


def opening_stock(site: Site, stock: Path | None, work: Work, seed: int) -> Sequence[StockRow]:
    """The stock file, or else enough for the orders."""
    if stock:
        return read_stock(stock, site)
    orders = [item for item in work.requests if isinstance(item.request, NewOrder)]
    if not orders:
        return []
    try:
        return stock_for(site, orders, seed)
    except ValueError as error:
        raise Mistake(str(error)) from None
