"""The same orders, however they were saved."""

import gzip
from datetime import date, datetime, time
from io import BytesIO

import pytest
from openpyxl import Workbook

from adapters.files.errors import FileError
from adapters.files.orders import parse_orders, read_orders
from adapters.files.reading import Reading
from adapters.files.text import decode
from tests.adapters.files.parsers import workbook

PLAIN = "order,sku,qty,date\n001,Größe,6,2026-03-02 09:00\n2,0042,12,2026-03-13 09:30\n"
EXPECTED = [(0, "001", "Größe", 6), (11 * 86_400 + 1800, "2", "0042", 12)]
SHEET = [
    ["order", "sku", "qty", "date"],
    ["001", "Größe", 6.0, datetime(2026, 3, 2, 9)],
    [2, "0042", 12, datetime(2026, 3, 13, 9, 30)],
]


def lines(data, **options):
    orders = parse_orders(data, "day", Reading(**options)).orders
    return [(o.at_s, o.request.id, x.sku, x.quantity) for o in orders for x in o.request.lines]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("\n", "\r\r\n"),
        PLAIN.replace(",", "|"),
        PLAIN.replace(",", " , "),
        "sep=;\n" + PLAIN.replace(",", ";").replace(";6;", ";6,0;"),
        PLAIN.replace(",6,", ",6.0,").replace("\n2,", "\n2.0,"),
        PLAIN.replace("0042", '="0042"'),
        PLAIN.replace("order,sku,qty", " Order No. ,SKU,Quantity (pcs)"),
        "Orders, March\n\n" + PLAIN.replace("\n", "\n,,,\n\n") + "\x1a",
        PLAIN.replace("\n2,", "\n\ufefforder,sku,qty,date\n2,"),
    ],
)
def test_dialect_titles_and_empty_rows_change_nothing(text):
    assert lines(text.encode()) == EXPECTED


def test_a_guessed_code_page_is_told_and_can_be_overruled(caplog):
    data = "order,sku,qty\n1,Łódź,1\n".encode("iso8859-2")
    assert "read as cp1250" in parse_orders(data, "day").summary()
    assert "--encoding" in caplog.text
    assert lines(data, encoding="iso8859-2") == [(0, "1", "Łódź", 1)]


def test_a_cyrillic_code_page_is_recognised():
    sku = "Кружка фарфоровая белая большая"
    assert lines(f"order,sku,qty\n1,{sku},1\n".encode("cp1251")) == [(0, "1", sku, 1)]


def test_a_workbook_reads_like_its_csv():
    assert lines(workbook(Notes=[["By Ann"]], Lines=[["March"], [], *SHEET])) == EXPECTED


def test_a_workbooks_date_and_time_columns_are_joined():
    rows = [["order", "sku", "qty", "Date", "Time"], ["001", "Größe", 6, date(2026, 3, 2), time(9)]]
    rows.append([2, "0042", 12, date(2026, 3, 13), time(9, 30)])
    assert lines(workbook(Lines=rows)) == EXPECTED


def test_zeros_that_a_workbook_only_shows_are_kept():
    book = Workbook()
    for row in (["order", "sku", "qty"], [7, 420, 6]):
        book.active.append(row)
    book.active["B2"].number_format = "00000"
    book.active["C2"].number_format = "0.00"
    book.save(saved := BytesIO())
    assert lines(saved.getvalue()) == [(0, "7", "00420", 6)]


def test_a_formulas_error_is_not_taken_for_an_empty_cell():
    with pytest.raises(FileError, match=r"line 3.*'#N/A' is a formula's error"):
        lines(workbook(Lines=[*SHEET[:2], [2, "#N/A", 1]]))


def test_a_date_beyond_any_calendar_is_refused():
    book = Workbook()
    book.active["A1"] = -1e300
    book.active["A1"].number_format = "yyyy-mm-dd"
    book.save(saved := BytesIO())
    with pytest.raises(FileError, match="cannot be opened as a spreadsheet"):
        lines(saved.getvalue())


def test_two_sheets_of_orders_need_the_flag():
    data = workbook(Monday=SHEET[:2], Tuesday=SHEET)
    with pytest.raises(FileError, match=r"'Monday', 'Tuesday' all fit.*--sheet"):
        lines(data)
    with pytest.raises(FileError, match="no sheet 'Friday'"):
        lines(data, sheet="Friday")
    assert lines(data, sheet="tuesday") == EXPECTED


def test_a_stray_cell_far_from_the_table_is_refused_before_memory_runs_out():
    book = Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(saved := BytesIO())
    with pytest.raises(FileError, match="stray cells"):
        lines(saved.getvalue())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'order,sku,qty\n1,"X,2\n2,Y,3\n', "line 2: a quote does not end"),
        (b"order,sku,qty\n1,X,2,5\n", "line 2: 4 cells under a header of 3"),
        (PLAIN.encode() + b"3,\xff,1,\n", "line 4: not Unicode text.*--encoding"),
        (gzip.compress(PLAIN.encode(), mtime=0), "not .*text"),
        (workbook(Lines=SHEET)[:900], "cannot be opened as a spreadsheet"),
    ],
    ids=["open quote", "extra cell", "stray byte", "compressed", "cut workbook"],
)
def test_a_damaged_file_is_refused_rather_than_half_read(data, message):
    with pytest.raises(FileError, match=message):
        lines(data)


def test_a_wrong_path_or_encoding_is_a_users_mistake(tmp_path):
    with pytest.raises(FileError, match="no such file"):
        read_orders(tmp_path / "absent.csv")
    with pytest.raises(FileError, match="is a folder"):
        read_orders(tmp_path)
    with pytest.raises(FileError, match="'klingon' is no text encoding"):
        lines(PLAIN.encode(), encoding="klingon")


def test_a_markdown_fence_goes_and_lines_keep_their_numbers():
    assert decode(b"\r\n```toml\r\na = 1\r\n```\r\n", "f").body == "\n\na = 1\n"
