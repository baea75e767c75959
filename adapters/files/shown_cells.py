"""Turns into text the cells of an .xlsx file that show more than Calamine reads from them.

It would read an error like #N/A as empty, and 42 in the number format 00000 without its zeros.
"""

import re
from io import BytesIO
from zipfile import ZipFile

_STYLES = "xl/styles.xml"
_FORMAT = re.compile(rb"<numFmt ([^<>]*)>")
_ZEROS = re.compile(rb'formatCode="(0{2,200})"')
_FORMAT_ID = re.compile(rb'numFmtId="([0-9]+)"')
_CELL_STYLE = re.compile(rb"<xf\b([^<>]*)>")
_ERROR = re.compile(rb'(<c [^<>]{0,200})\bt="e"')
_WHOLE = re.compile(rb'<c (r="\w+") s="([0-9]+)"(?: t="n")?>(?:<f>[^<]*</f>)?<v>([0-9]+)</v>')


def as_shown(data: bytes) -> bytes:
    with ZipFile(BytesIO(data)) as book:
        names = dict.fromkeys(book.namelist())
        widths = _padded_styles(book.read(_STYLES)) if _STYLES in names else {}
        sheets = [name for name in names if name.startswith("xl/worksheets/")]
        if not widths and not any(b't="e"' in book.read(name) for name in sheets):
            return data
        with ZipFile(shown := BytesIO(), "w") as copy:
            for name in names:
                part = book.read(name)
                copy.writestr(name, _sheet(part, widths) if name in sheets else part)
    return shown.getvalue()


def _padded_styles(xml: bytes) -> dict[bytes, int]:
    """How many digits each style pads a number to, by its place among the cells' styles."""
    formats = {
        known[1]: len(zeros[1])
        for each in _FORMAT.findall(xml)
        if (zeros := _ZEROS.search(each)) and (known := _FORMAT_ID.search(each))
    }
    styles = _CELL_STYLE.findall(xml.partition(b"<cellXfs")[2])
    used = ((n, _FORMAT_ID.search(style)) for n, style in enumerate(styles))
    return {b"%d" % n: formats[known[1]] for n, known in used if known and known[1] in formats}


def _sheet(xml: bytes, widths: dict[bytes, int]) -> bytes:
    def padded(cell: re.Match[bytes]) -> bytes:
        if cell[2] not in widths:
            return cell[0]
        return b'<c %b t="str"><v>%b</v>' % (cell[1], cell[3].zfill(widths[cell[2]]))

    xml = _ERROR.sub(rb'\1t="str"', xml)
    return _WHOLE.sub(padded, xml) if widths else xml
