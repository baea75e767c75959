"""The program that reads one uploaded order file, from standard input.

It prints a line of JSON about the file, and then a line for each order: `[due_s, request]`.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from adapters.files.errors import FileError
from adapters.files.messages import is_json
from adapters.files.order_columns import ORDER_COLUMNS
from adapters.files.orders import OrderFile, parse_orders
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.tables import content_of, likeliest_header
from adapters.files.text import Text
from adapters.files.workbooks import read_sheets
from wcs.protocol.work import NewOrder, encode_request

MAX_CHOICES = 200

_FLAG = re.compile(r"--column orders:([a-z-]+)=NAME|--(sheet|encoding) orders:NAME")
_ROLES = ("order", "sku", "quantity", "time")
_OPTIONS = (*(f"{role}_column" for role in _ROLES), "date_order", "encoding", "sheet")


def answer(data: bytes, name: str, reading: Reading) -> Iterator[bytes]:
    try:
        file = parse_orders(data, name, reading)
    except FileError as error:
        detail = _FLAG.sub(lambda flag: f"--{flag[2] or flag[1] + '-column'}", str(error))
        asks = [option for option in _OPTIONS if f"--{option.replace('_', '-')}" in detail]
        choices = _choices(data, name, reading)
        yield json.dumps({"detail": detail, "asks": asks, "choices": choices}).encode()
        return
    yield json.dumps(_about(file) | {"choices": _choices(data, name, reading)}).encode()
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


def _choices(data: bytes, name: str, reading: Reading) -> dict[str, list[str]]:
    """The sheets and the headers that the flags could name."""
    sheets: list[str] = []
    header: Sequence[str] = []
    reading = reading.of("orders")
    with suppress(FileError):
        content = content_of(data, name, reading)
        if not isinstance(content, Text):
            sheets = [title for title, _ in read_sheets(content, name, NO_FLAGS)]
            reading = reading if reading.sheet in sheets else replace(reading, sheet=None)
        if not (isinstance(content, Text) and is_json(content.body)):
            header = likeliest_header(content, name, ORDER_COLUMNS, reading).cells
    names = dict.fromkeys(cell.strip()[:200] for cell in header if cell.strip())
    return {"columns": list(names)[:MAX_CHOICES], "sheets": sheets[:MAX_CHOICES]}


def _reading(options: dict[str, Any]) -> Reading:
    """From the options of the HTTP API, which has one for each column."""
    columns = {role: header for role in _ROLES if (header := options.pop(f"{role}_column", None))}
    return Reading(by_kind={"orders": Reading(**options, columns=columns)})


if __name__ == "__main__":
    file_name, given = json.loads(sys.argv[1])
    lines = answer(sys.stdin.buffer.read(), file_name, _reading(given))
    sys.stdout.buffer.write(b"\n".join(lines))
