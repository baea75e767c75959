"""Task files: JSON Lines, or a table with a column for each field."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

from adapters.files.cells import counts, flags, ids, measures, numbers
from adapters.files.collector import collector_paused
from adapters.files.columns import Column
from adapters.files.dates import DateOrder, sure_date
from adapters.files.expiry import expiry_dates
from adapters.files.messages import Fields, is_json, json_objects, message_lines, scheduled
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.tables import Table, content_of, read_table
from adapters.files.text import Text, read_bytes
from adapters.files.times import SPREADSHEET_DAYS
from wcs.protocol.work import MAX_QUANTITY, Scheduled

_IDS = ("id", "load", "sku", "lot", "to", "after", "target", "aisle", "line")
_OTHERS = ("at", "type", "kind", "expires", "due", "quantity", "priority", "height", "full")
_KEYS = ("id", "type")
TASK_COLUMNS = [
    Column(field, (field,), required=field in _KEYS, is_key=field in _KEYS)
    for field in (*_IDS, *_OTHERS)
]

log = logging.getLogger(__name__)


@collector_paused()
def read_tasks(path: Path, reading: Reading = NO_FLAGS) -> list[Scheduled]:
    """In order of time, and in the file's order among equals."""
    name, tasks, at_s, reading = str(path), [], 0.0, reading.of("tasks")
    for place, fields in _messages(read_bytes(path), name, reading):
        task = scheduled("task", fields, at_s, f"{name}, {place}", reading.date_order)
        tasks.append(task)
        at_s = task.at_s
    return sorted(tasks, key=attrgetter("at_s"))


def _messages(data: bytes, name: str, reading: Reading) -> Iterator[tuple[str, Fields]]:
    content = content_of(data, name, reading)
    if isinstance(content, Text) and (is_json(content.body) or not content.body.strip()):
        content.own_up(message_lines(content))
        return json_objects(content.body, name)
    return _rows(read_table(content, name, TASK_COLUMNS, reading), reading.date_order)


def _rows(table: Table, date_order: DateOrder | None) -> Iterator[tuple[str, Fields]]:
    columns: dict[str, Sequence[object]] = {
        **table.cells,
        **{field: ids(table, field) for field in _IDS},
        **{field: counts(table, field, MAX_QUANTITY) for field in ("quantity", "priority")},
        "height": measures(table, "height"),
        "full": [full or None for full in flags(table, "full")],
        "expires": expiry_dates(table, "expires", date_order),
        **{field: _times(table, field, date_order) for field in ("at", "due")},
    }
    for row, line in enumerate(table.lines):
        given = ((field, cells[row]) for field, cells in columns.items())
        yield f"line {line}", {field: cell for field, cell in given if cell not in ("", None)}


def _times(table: Table, role: str, date_order: DateOrder | None) -> list[float | str | None]:
    """Seconds from the start, or for `due` a date."""
    cells = table.column(role)
    seconds = numbers(table, role, whole=False)
    if role == "due":  # 20270313 is a date
        seconds = {cell: value for cell, value in seconds.items() if not sure_date(cell)}
        first, last = SPREADSHEET_DAYS
        if (due := [x for x in seconds.values() if x]) and first <= min(due) <= max(due) <= last:
            told = "%s: a due of %g is read as seconds. If it is a day, format it as a date."
            log.warning(told, table.name, due[0])
    rest = [cell if seconds.get(cell) is None else "" for cell in cells]
    dated = replace(table, cells={role: rest})
    others = expiry_dates(dated, role, date_order) if role == "due" else rest
    return [other or seconds.get(cell) for cell, other in zip(cells, others, strict=True)]
