"""The sheets of a spreadsheet, as rows of text."""

import re
import zlib
from collections.abc import Iterator
from datetime import timedelta
from io import BytesIO
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook

from adapters.files.errors import FileError
from adapters.files.reading import Reading
from adapters.files.shown_cells import as_shown
from adapters.files.text import MAX_FILE_BYTES

MAX_CELLS = 50_000_000

_ZIP = b"PK\x03\x04"  # .xlsx, .xlsb and .ods
_COMPOUND = b"\xd0\xcf\x11\xe0"  # .xls
_COLUMN = re.compile(rb' r="([A-Z]+)[0-9]')
_ROW = re.compile(rb'row r="([0-9]{1,12})"')
_DAMAGE = (CalamineError, BadZipFile, zlib.error, OSError, ValueError, RuntimeError, EOFError)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_sheets(data: bytes, name: str, reading: Reading) -> Iterator[tuple[str, list[list[str]]]]:
    """Each sheet's title and rows, from row 1."""
    try:
        if data.startswith(_ZIP):
            _refuse_if_huge(data, name)
            data = as_shown(data)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        for title in _titles(book.sheet_names, reading, name):
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            yield title, [[_text(cell) for cell in row] for row in rows]
    except BaseException as error:
        # A panic in Calamine is no Exception, and its class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        cure = "Save it again as .xlsx or CSV, with no password."
        raise FileError(f"{name}: cannot be opened as a spreadsheet. {cure}") from None


def _titles(titles: list[str], reading: Reading, name: str) -> list[str]:
    if (only := reading.sheet) is None:
        return titles
    if found := [title for title in titles if title.strip().lower() == only.strip().lower()]:
        return found
    cure = f"Give {reading.flag('sheet')} one of {', '.join(titles)}."
    raise FileError(f"{name}: there is no sheet {only!r}. {cure}")


def _refuse_if_huge(data: bytes, name: str) -> None:
    """Calamine allocates a sheet's whole rectangle, and aborts the process if it cannot."""
    with ZipFile(BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            raise FileError(f"{name}: unpacks to over {MAX_FILE_BYTES:,} bytes. Save it as CSV.")
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and _cells(archive.read(part)) > MAX_CELLS:
                raise FileError(
                    f"{name}: a sheet spans more than {MAX_CELLS:,} cells."
                    " Delete stray cells far from the table, or save it as CSV."
                )


def _cells(xml: bytes) -> int:
    last = max(set(_COLUMN.findall(xml)), key=lambda letters: (len(letters), letters), default=b"")
    columns = 0
    for letter in last[:8]:
        columns = columns * 26 + letter - ord("A") + 1
    return columns * max(map(int, _ROW.findall(xml)), default=0)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, timedelta):
        return str(cell.total_seconds())
    return str(cell)
