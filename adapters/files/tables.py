"""The one reader of tabular files: CSV in any dialect, and spreadsheets."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from io import StringIO
from itertools import chain, islice
from operator import itemgetter

from adapters.files.columns import Column, Header, plain
from adapters.files.errors import FileError, quoted
from adapters.files.reading import Reading
from adapters.files.text import Text, decode
from adapters.files.workbooks import is_workbook, read_sheets

HEADER_WITHIN_ROWS = 50

_DECIMAL_MARKS = {",": ".", ";": ",", "\t": None, "|": None}  # what each separator suggests
_HEAD_CHARS = 200_000
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totaal", "totale"}

Rows = Iterator[tuple[int, list[str]]]  # each with the line that it starts on


@dataclass(frozen=True, slots=True)
class Table:
    """The wanted columns of a file, by role, without its empty rows. Cells are trimmed."""

    name: str
    headers: dict[str, str]
    cells: dict[str, list[str]]
    lines: list[int]
    decimal_mark: str | None
    code_page: str | None = None  # if it had to be guessed
    total_rows: int = 0  # left out, at the end

    def column(self, role: str) -> list[str]:
        """All blank, if the file lacks it."""
        return self.cells.get(role) or [""] * len(self.lines)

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
        return replace(self, cells=cells, lines=lines)


def content_of(data: bytes, name: str, reading: Reading) -> bytes | Text:
    """A workbook as it is, and anything else as text."""
    return data if is_workbook(data) else decode(data, name, reading)


def read_table(
    content: bytes | Text, name: str, columns: Sequence[Column], reading: Reading
) -> Table:
    """`content` is a file's bytes, or its text if that is already decoded."""
    content = content if isinstance(content, Text) else content_of(content, name, reading)
    if isinstance(content, Text):
        header, separator = _text_header(content, columns, reading)
        rows = _csv_rows(content.body, separator, name)
        table = _table(name, header, rows, _DECIMAL_MARKS[separator])
        return replace(table, code_page=content.own_up(chain(*table.cells.values())))
    sheets = dict(read_sheets(content, name, reading)) or {"": []}
    headers = {title: _header(enumerate(x, 1), columns, reading) for title, x in sheets.items()}
    if len(fit := [title for title, header in headers.items() if not header.missing]) > 1:
        cure = f"Choose one with {reading.flag('sheet')}."
        raise FileError(f"{name}: the sheets {', '.join(map(quoted, fit))} all fit. {cure}")
    title = max(headers, key=lambda title: headers[title].likeness)
    header = headers[title]
    return _table(f"{name}, sheet {quoted(title)}", header, enumerate(sheets[title], 1), ".")


def likeliest_header(
    content: bytes | Text, name: str, columns: Sequence[Column], reading: Reading
) -> Header:
    """For a look at a table that may not be readable."""
    if isinstance(content, Text):
        return _text_header(content, columns, reading)[0]
    sheets = [rows for _, rows in read_sheets(content, name, reading)] or [[]]
    headers = (_header(enumerate(rows, 1), columns, reading) for rows in sheets)
    return max(headers, key=lambda header: header.likeness)


def _text_header(text: Text, columns: Sequence[Column], reading: Reading) -> tuple[Header, str]:
    """With the separator that gives it."""
    head = text.body[:_HEAD_CHARS]
    headers = [(_header(_head_rows(head, x), columns, reading), x) for x in _DECIMAL_MARKS]
    return max(headers, key=lambda found: found[0].likeness)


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


def _header(
    rows: Iterable[tuple[int, list[str]]], columns: Sequence[Column], reading: Reading
) -> Header:
    """The first row that has every required column, or else the one that comes nearest."""
    nearest = Header(0, [], columns, reading)
    for line, cells in islice((row for row in rows if "".join(row[1]).strip()), HEADER_WITHIN_ROWS):
        header = Header(line, cells, columns, reading)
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
    if len(positions) == 1:
        roles = ", ".join(c.role for c in header.columns if c.role not in positions)
        cure = f"Add a column headed one of: {roles}. Or name one with --column."
        raise FileError(f"{name}: found only the {next(iter(positions))}. {cure}")
    wanted = itemgetter(*positions.values())
    flat: list[str] = []
    last: list[str] = []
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
            last = row
    step = len(positions)
    if has_totals := _is_totals(last, [positions[c.role] for c in header.columns if c.is_key]):
        del lines[-1], flat[-step:]
    cells = {role: list(map(str.strip, flat[n::step])) for n, role in enumerate(positions)}
    headers = {role: header.cells[position].strip() for role, position in positions.items()}
    return Table(name, headers, cells, lines, decimal_mark, total_rows=int(has_totals))


def _is_totals(row: list[str], keys: list[int]) -> bool:
    """It says so, and names nothing: a load called TOTAL has a location, and is kept."""
    says = [plain(cell) in _TOTALS for cell in row]
    return any(says) and all(says[n] or not row[n].strip() for n in keys)
