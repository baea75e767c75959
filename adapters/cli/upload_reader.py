"""The program that reads one uploaded order file, from standard input.

It prints a line of JSON about the file, and then a line for each order: `[due_s, request]`.
"""

import csv
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from io import StringIO
from itertools import islice
from typing import Any

from adapters.files.columns import Header
from adapters.files.errors import FileError
from adapters.files.messages import is_json
from adapters.files.order_columns import order_columns
from adapters.files.orders import OrderFile, OrderOptions, parse_orders
from adapters.files.tables import HEADER_WITHIN_ROWS
from adapters.files.text import decode_guessing
from adapters.files.workbooks import is_workbook, read_sheets
from wcs.protocol.work import NewOrder, encode_request

MAX_CHOICES = 200
HEAD_CHARS = 200_000


def answer(data: bytes, name: str, options: OrderOptions) -> Iterator[bytes]:
    try:
        file = parse_orders(data, name, options)
    except FileError as error:
        flags = {flag.replace("-", "_") for flag in re.findall(r"--([a-z-]+)", str(error))}
        asks = [field.name for field in fields(OrderOptions) if field.name in flags]
        choices = _choices(data, name, options)
        yield json.dumps({"detail": str(error), "asks": asks, "choices": choices}).encode()
        return
    yield json.dumps(_about(file) | {"choices": _choices(data, name, options)}).encode()
    for order in file.orders:
        yield b"[%b,%b]" % (json.dumps(order.due_s).encode(), encode_request(order.request))


def _about(file: OrderFile) -> dict[str, Any]:
    demand = Counter[str]()
    for order in file.orders:
        for line in order.request.lines if isinstance(order.request, NewOrder) else ():
            demand[line.sku] += line.quantity
    return {
        "lines_read": file.lines_read,
        "skipped": dict(file.skipped),
        "columns": dict(file.columns),
        "times": file.times,
        "code_page": file.code_page,
        "demand": demand,
    }


def _choices(data: bytes, name: str, options: OrderOptions) -> dict[str, list[str]]:
    """The sheets and the headers that the flags could name."""
    sheets: dict[str, list[list[str]]] = {}
    tables: list[list[list[str]]] = []
    with suppress(FileError):
        if is_workbook(data):
            sheets = dict(read_sheets(data, name, None))
            tables = [sheets[options.sheet]] if options.sheet in sheets else [*sheets.values()]
        elif not is_json(head := decode_guessing(data, name, options.encoding)[0][:HEAD_CHARS]):
            tables = [_head_rows(head, separator) for separator in ",;\t|"]
    columns = order_columns(options)
    rows = (row for table in tables for row in table[:HEADER_WITHIN_ROWS])
    header = max(rows, key=lambda row: Header(0, row, columns).likeness, default=[])
    names = dict.fromkeys(cell.strip()[:200] for cell in header if cell.strip())
    return {"columns": list(names)[:MAX_CHOICES], "sheets": list(sheets)[:MAX_CHOICES]}


def _head_rows(head: str, separator: str) -> list[list[str]]:
    try:
        rows = csv.reader(StringIO(head), delimiter=separator, skipinitialspace=True)
        return list(islice(rows, HEADER_WITHIN_ROWS))
    except csv.Error:
        return []


if __name__ == "__main__":
    file_name, given = json.loads(sys.argv[1])
    lines = answer(sys.stdin.buffer.read(), file_name, OrderOptions(**given))
    sys.stdout.buffer.write(b"\n".join(lines))
