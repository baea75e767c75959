"""Order files: JSON Lines of order messages, or the CSV or Excel export of another system."""

from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from adapters.files.collector import collector_paused
from adapters.files.dates import DateOrder
from adapters.files.errors import FileError
from adapters.files.messages import is_json, json_objects, message_lines, plain_keys, scheduled
from adapters.files.order_columns import ORDER_COLUMNS
from adapters.files.order_file import NOTHING_ORDERED, OrderFile
from adapters.files.order_rows import orders_from_rows
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.tables import content_of, likeliest_header, read_table
from adapters.files.tasks import TASK_COLUMNS
from adapters.files.text import Text, read_bytes
from wcs.protocol.work import NewOrder, Scheduled, TaskRequest

__all__ = ["OrderFile", "is_order_file", "parse_orders", "read_orders"]

_TASK_TYPES = {task.model_fields["type"].default for task in get_args(TaskRequest)} - {"cancel"}


def read_orders(path: Path, reading: Reading = NO_FLAGS) -> OrderFile:
    return parse_orders(read_bytes(path), str(path), reading)


@collector_paused()
def parse_orders(data: bytes, name: str, reading: Reading = NO_FLAGS) -> OrderFile:
    """The content decides the format. `name` is only for messages."""
    reading = reading.of("orders")
    content = content_of(data, name, reading)
    if isinstance(content, Text) and is_json(content.body):
        code_page = content.own_up(message_lines(content))
        found = replace(_from_messages(content.body, name, reading.date_order), code_page=code_page)
    else:
        table = read_table(content, name, ORDER_COLUMNS, reading)
        found = orders_from_rows(table, reading.date_order)
    if not found.orders:
        raise FileError(
            f"{name}: none of its {found.lines_read:,} lines orders anything."
            " It needs one with a SKU and a quantity above zero."
        )
    return found


def is_order_file(path: Path, reading: Reading = NO_FLAGS) -> bool:
    """False for a task file. A file of cancels alone counts as tasks."""
    if len(named := reading.by_kind.keys() & {"orders", "tasks"}) == 1:
        return "orders" in named
    name, as_tasks = str(path), reading.of("tasks")
    content = content_of(read_bytes(path), name, as_tasks)
    if isinstance(content, Text) and (is_json(content.body) or not content.body.strip()):
        for _, fields in json_objects(content.body, name):
            if (kind := str(fields.get("type")).strip().lower()) != "cancel":
                return kind == "order" or "lines" in fields
        return False
    if likeliest_header(content, name, TASK_COLUMNS, as_tasks).missing:
        return True
    if likeliest_header(content, name, ORDER_COLUMNS, reading.of("orders")).missing:
        return False
    kinds = read_table(content, name, TASK_COLUMNS, as_tasks).cells["type"]
    return _TASK_TYPES.isdisjoint(kind.lower() for kind in kinds)


def _from_messages(text: str, name: str, date_order: DateOrder | None) -> OrderFile:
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
        order = scheduled("order", fields, at_s, f"{name}, {place}", date_order)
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
