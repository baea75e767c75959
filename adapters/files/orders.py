"""Order files: JSON Lines of order messages, or the CSV or Excel export of another system."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from adapters.files.collector import collector_paused
from adapters.files.errors import FileError
from adapters.files.messages import is_json, json_objects, plain_keys, scheduled
from adapters.files.order_columns import order_columns
from adapters.files.order_file import NOTHING_ORDERED, OrderFile, OrderOptions
from adapters.files.order_rows import orders_from_rows
from adapters.files.tables import read_table
from adapters.files.tasks import TASK_COLUMNS
from adapters.files.text import decode_guessing, read_bytes, warn_of_guess
from adapters.files.workbooks import is_workbook
from wcs.protocol.work import NewOrder, Scheduled

__all__ = ["OrderFile", "OrderOptions", "is_order_file", "parse_orders", "read_orders"]

_NO_FLAGS = OrderOptions()
_TASK_TYPES = {"store", "retrieve", "count", "hold", "release"}


def read_orders(path: Path, options: OrderOptions = _NO_FLAGS) -> OrderFile:
    return parse_orders(read_bytes(path), str(path), options)


@collector_paused()
def parse_orders(data: bytes, name: str, options: OrderOptions = _NO_FLAGS) -> OrderFile:
    """The content decides the format. `name` is only for messages."""
    content, code_page = _content(data, name, options.encoding)
    if isinstance(content, str) and is_json(content):
        found = _from_messages(content, name)
    else:
        table = read_table(content, name, order_columns(options), options.sheet, "--sheet")
        found = orders_from_rows(table, options.date_order)
    if not found.orders:
        raise FileError(
            f"{name}: none of its {found.lines_read:,} lines orders anything."
            " It needs one with a SKU and a quantity above zero."
        )
    if code_page:
        warn_of_guess(name, code_page, "--encoding")
    return replace(found, code_page=code_page)


def is_order_file(path: Path) -> bool:
    """False for a task file. A file of cancels alone counts as tasks."""
    data, name = read_bytes(path), str(path)
    try:
        content, _ = _content(data, name, None)
    except FileError:
        return True  # only the reader of orders can be told an encoding
    if isinstance(content, str) and (is_json(content) or not content.strip()):
        for _, fields in json_objects(content, name):
            if (kind := str(fields.get("type")).strip().lower()) != "cancel":
                return kind == "order" or "lines" in fields
        return False
    try:
        kinds = read_table(content, name, TASK_COLUMNS).cells["type"]
    except FileError:
        return True
    return _TASK_TYPES.isdisjoint(kind.lower() for kind in kinds)


def _content(data: bytes, name: str, encoding: str | None) -> tuple[bytes | str, str | None]:
    if is_workbook(data):
        return data, None
    return decode_guessing(data, name, encoding, "--encoding")


def _from_messages(text: str, name: str) -> OrderFile:
    orders: list[Scheduled] = []
    kept = skipped = 0
    at_s = 0.0
    for place, fields in json_objects(text, name):
        if isinstance(given := fields.get("lines"), list) and given:
            lines = [plain_keys(line) if isinstance(line, dict) else line for line in given]
            fields["lines"] = [line for line in lines if not _orders_nothing(line)]
            skipped += len(lines) - len(fields["lines"])
            if not fields["lines"]:
                continue
        order = scheduled("order", fields, at_s, name, place)
        orders.append(order)
        at_s = order.at_s
        kept += len(order.request.lines) if isinstance(order.request, NewOrder) else 0
    orders.sort(key=lambda order: order.at_s)
    if orders and (start_s := orders[0].at_s):
        orders = [_sooner(order, start_s) for order in orders]
    return OrderFile(orders, kept + skipped, skipped, {NOTHING_ORDERED: skipped} if skipped else {})


def _orders_nothing(line: Any) -> bool:
    quantity = line.get("quantity") if isinstance(line, dict) else None
    return isinstance(quantity, int | float) and quantity is not False and quantity <= 0


def _sooner(order: Scheduled, by_s: float) -> Scheduled:
    due_s = None if order.due_s is None else order.due_s - by_s
    return Scheduled(order.at_s - by_s, order.request, due_s)
