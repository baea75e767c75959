"""Task files: JSON Lines, or a table with a column for each field."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from pathlib import Path

from adapters.files.cells import counts, ids, measures
from adapters.files.collector import collector_paused
from adapters.files.columns import Column
from adapters.files.messages import Fields, is_json, json_objects, scheduled
from adapters.files.tables import Table, read_table
from adapters.files.text import decode, read_bytes
from adapters.files.workbooks import is_workbook
from wcs.protocol.work import MAX_QUANTITY, Scheduled

_IDS = ("id", "load", "sku", "lot", "to", "after", "target")
_WORDS = ("at", "type", "kind", "expires", "due")
TASK_COLUMNS = [
    Column(field, (field,), required=field in ("id", "type"))
    for field in (*_IDS, *_WORDS, "quantity", "priority", "height")
]


@collector_paused()
def read_tasks(path: Path) -> list[Scheduled]:
    """In order of time, and in the file's order among equals."""
    name, tasks, at_s = str(path), [], 0.0
    for place, fields in _messages(read_bytes(path), name):
        task = scheduled("task", fields, at_s, name, place)
        tasks.append(task)
        at_s = task.at_s
    return sorted(tasks, key=attrgetter("at_s"))


def _messages(data: bytes, name: str) -> Iterator[tuple[str, Fields]]:
    content = data if is_workbook(data) else decode(data, name)
    if isinstance(content, str) and (is_json(content) or not content.strip()):
        return json_objects(content, name)
    return _rows(read_table(content, name, TASK_COLUMNS))


def _rows(table: Table) -> Iterator[tuple[str, Fields]]:
    columns: dict[str, Sequence[object]] = {
        **table.cells,
        **{field: ids(table, field) for field in _IDS},
        **{field: counts(table, field, MAX_QUANTITY) for field in ("quantity", "priority")},
        "height": measures(table, "height"),
    }
    for row, line in enumerate(table.lines):
        given = ((field, cells[row]) for field, cells in columns.items())
        yield f"line {line}", {field: cell for field, cell in given if cell not in ("", None)}
