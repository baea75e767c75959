"""Orders from a table with one row for each order line."""

from collections import Counter, defaultdict
from dataclasses import replace

from adapters.files.cells import counts, ids
from adapters.files.dates import DateOrder
from adapters.files.errors import quoted
from adapters.files.order_file import NO_SKU, NOTHING_ORDERED, OrderFile
from adapters.files.tables import Table
from adapters.files.times import offsets_s
from wcs.protocol.work import MAX_LINES, MAX_QUANTITY, Line, NewOrder, Scheduled


def orders_from_rows(table: Table, date_order: DateOrder | None) -> OrderFile:
    # Totals and notes under a table have no SKU, and their other cells may hold anything.
    named = table.only([row for row, sku in enumerate(table.cells["sku"]) if sku])
    quantities = counts(named, "quantity", MAX_QUANTITY)
    if None in quantities:
        raise named.error(quantities.index(None), "quantity", "empty. Give the number of units.")
    wanted = {row: units for row, units in enumerate(quantities) if units and units > 0}
    kept = _with_time_of_day(named.only(list(wanted)))
    times_s, how = [0.0] * len(wanted), "none, so every order is at the start"
    orders = _orders(kept, list(wanted.values()))
    if any(kept.cells.get("time", ())):
        offsets, how = offsets_s(kept, "time", date_order)
        times_s = [_earliest(kept, rows, offsets) for _, rows in orders]
    start_s = min(times_s, default=0.0)
    lines_read = len(table.lines) + table.total_rows
    skipped = +Counter(
        {
            NOTHING_ORDERED: len(named.lines) - len(wanted),
            NO_SKU: lines_read - len(named.lines),
        }
    )
    timed = [Scheduled(times_s[n] - start_s, order) for n, (order, _) in enumerate(orders)]
    timed.sort(key=lambda order: order.at_s)
    return OrderFile(
        timed, lines_read, skipped.total(), dict(skipped), kept.headers, how, table.code_page
    )


def _with_time_of_day(table: Table) -> Table:
    """Joins a column of dates and one of times into one."""
    cells, headers = dict(table.cells), dict(table.headers)
    clocks, header = cells.pop("time of day", []), headers.pop("time of day", "")
    if "time" in cells and header != headers["time"] and any(":" in cell for cell in clocks):
        days = [day.removesuffix(" 00:00:00") for day in cells["time"]]
        if not any(":" in day for day in days):
            cells["time"] = [
                clock if len(clock) > 15 else f"{day} {clock}".strip()  # a long one has its date
                for day, clock in zip(days, clocks, strict=True)
            ]
            headers["time"] += f" + {header}"
    return replace(table, cells=cells, headers=headers)


def _orders(table: Table, quantities: list[int]) -> list[tuple[NewOrder, list[int]]]:
    """Each order with its rows, which need not be next to one another."""
    rows_of = defaultdict(list)
    for row, order in enumerate(ids(table, "order")):
        rows_of[order].append(row)
    skus = ids(table, "sku")
    for role, blank in (("order", rows_of.get("")), ("sku", "" in skus and [skus.index("")])):
        if blank:
            raise table.error(blank[0], role, f"empty. Give every line its {role}.")
    pairs = list(zip(skus, quantities, strict=True))
    lines = {pair: Line(sku=pair[0], quantity=pair[1]) for pair in set(pairs)}
    orders = []
    for order, rows in rows_of.items():
        if len(rows) > MAX_LINES:
            problem = f"order {quoted(order)} has {len(rows):,} lines; the limit is {MAX_LINES:,}."
            cure = "Split it, or name the right column with --column orders:order=NAME."
            raise table.error(rows[0], "order", f"{problem} {cure}")
        orders.append((NewOrder(id=order, lines=tuple(lines[pairs[row]] for row in rows)), rows))
    return orders


def _earliest(table: Table, rows: list[int], offsets: list[float | None]) -> float:
    if known := [time_s for row in rows if (time_s := offsets[row]) is not None]:
        return min(known)
    raise table.error(rows[0], "time", "empty. Give this order a time, as the others have.")
