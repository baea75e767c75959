"""The one reader of tabular files: CSV in any dialect, and spreadsheets."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import StringIO
from itertools import islice
from operator import itemgetter

from adapters.files.columns import Column, Header
from adapters.files.errors import FileError, quoted
from adapters.files.text import decode
from adapters.files.workbooks import is_workbook, read_sheets

HEADER_WITHIN_ROWS = 50

_DECIMAL_MARKS = {",": ".", ";": ",", "\t": None, "|": None}  # what each separator suggests
_HEAD_CHARS = 200_000

Rows = Iterator[tuple[int, list[str]]]  # each with the line that it starts on


@dataclass(frozen=True, slots=True)
class Table:
    """The wanted columns of a file, by role, without its empty rows. Cells are trimmed."""

    name: str
    headers: dict[str, str]
    cells: dict[str, list[str]]
    lines: list[int]
    decimal_mark: str | None

    def error(self, row: int, role: str, problem: str) -> FileError:
        column = f", column {quoted(self.headers[role])}" if role in self.headers else ""
        return FileError(f"{self.name}, line {self.lines[row]}{column}: {problem}")

    def refuse(self, role: str, cell: str, problem: str) -> FileError:
        """The error for the first row that holds `cell`."""
        return self.error(self.cells[role].index(cell), role, f"{quoted(cell)} {problem}")

    def only(self, rows: Sequence[int]) -> "Table":
        if len(rows) == len(self.lines):
            return self
        cells = {role: [column[n] for n in rows] for role, column in self.cells.items()}
        lines = [self.lines[n] for n in rows]
        return Table(self.name, self.headers, cells, lines, self.decimal_mark)


def read_table(
    content: bytes | str,
    name: str,
    columns: Sequence[Column],
    sheet: str | None = None,
    sheet_flag: str | None = None,
) -> Table:
    """`content` is a file's bytes, or its text if that is already decoded."""
    if isinstance(content, bytes) and is_workbook(content):
        return _from_workbook(content, name, columns, sheet, sheet_flag)
    text = content if isinstance(content, str) else decode(content, name)
    head = text[:_HEAD_CHARS]
    headers = [(_header(_head_rows(head, mark), columns), mark) for mark in _DECIMAL_MARKS]
    header, separator = max(headers, key=lambda found: found[0].likeness)
    return _table(name, header, _csv_rows(text, separator, name), _DECIMAL_MARKS[separator])


def _from_workbook(
    data: bytes, name: str, columns: Sequence[Column], sheet: str | None, flag: str | None
) -> Table:
    sheets = dict(read_sheets(data, name, sheet)) or {"": []}
    headers = {title: _header(enumerate(rows, 1), columns) for title, rows in sheets.items()}
    if len(fit := [title for title, header in headers.items() if not header.missing]) > 1:
        cure = f"Choose one with {flag}." if flag else "Save the right one as a file of its own."
        raise FileError(f"{name}: the sheets {', '.join(map(quoted, fit))} all fit. {cure}")
    title = max(headers, key=lambda title: headers[title].likeness)
    header = headers[title]
    return _table(f"{name}, sheet {quoted(title)}", header, enumerate(sheets[title], 1), ".")


def _head_rows(head: str, separator: str) -> Rows:
    try:
        yield from _csv_rows(head, separator, "", strict=False)
    except FileError:  # the wrong separator, or a fault that reading the body will report
        return


def _csv_rows(text: str, separator: str, name: str, strict: bool = True) -> Rows:
    # Strict, because a quote that is never closed would swallow the rest of the file in silence.
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        cure = 'Put the whole cell in quotes, and write a quote inside it as "".'
        raise FileError(
            f"{name}, line {line}: a quote does not end with its cell. {cure}"
        ) from None


def _header(rows: Iterable[tuple[int, list[str]]], columns: Sequence[Column]) -> Header:
    """The first row that has every required column, or else the one that comes nearest."""
    nearest = Header(0, [], columns)
    for line, cells in islice((row for row in rows if "".join(row[1]).strip()), HEADER_WITHIN_ROWS):
        header = Header(line, cells, columns)
        if not header.missing:
            return header
        if header.likeness > nearest.likeness:
            nearest = header
    return nearest


def _table(name: str, header: Header, rows: Rows, decimal_mark: str | None) -> Table:
    if not header.cells:
        roles = ", ".join(column.role for column in header.missing)
        raise FileError(f"{name}: there is no table in it. It needs the columns {roles}.")
    positions = header.positions(name)
    wanted = itemgetter(*positions.values())  # a tuple, as no reader wants only one column
    flat: list[str] = []
    lines, width = [], len(header.cells)
    for line, row in rows:
        if line <= header.line or row == header.cells:  # joined exports repeat their header
            continue
        if len(row) != width:
            if "".join(row[width:]).strip():
                raise FileError(
                    f"{name}, line {line}: {len(row)} cells under a header of {width}."
                    " Put quotes around a cell that holds the separator."
                )
            row += [""] * (width - len(row))
        if row[0].strip() or "".join(row).strip():
            lines.append(line)
            flat += wanted(row)
    step = len(positions)
    cells = {role: list(map(str.strip, flat[n::step])) for n, role in enumerate(positions)}
    headers = {role: header.cells[position].strip() for role, position in positions.items()}
    return Table(name, headers, cells, lines, decimal_mark)
