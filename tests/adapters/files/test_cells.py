"""Ids, numbers and times in a table's cells."""

import pytest

from adapters.files.cells import counts, ids
from adapters.files.errors import FileError
from adapters.files.tables import Table
from adapters.files.times import offsets_s

DAY = 86_400


def column(cells, decimal_mark=".", header="Date"):
    lines = list(range(2, len(cells) + 2))
    return Table("f.csv", {"x": header}, {"x": cells}, lines, decimal_mark)


@pytest.mark.parametrize(
    ("cells", "decimal_mark", "values"),
    [
        (["6.0", "+2", "1e3", ""], ".", [6, 2, 1000, None]),
        (["-1", "(2)", "3-", "−4"], ".", [-1, -2, -3, -4]),
        (["1 200", "1'200", "1,200.00", "1.200.000"], None, [1200, 1200, 1200, 1_200_000]),
        (["6", "1,000"], ".", [6, 1000]),
        (["6", "1.000"], ",", [6, 1000]),
        (["6,000", "1,000"], ",", [6, 1]),
        (["\uff16", "\uff11\uff0c\uff12\uff10\uff10"], ".", [6, 1200]),  # full width
        (["6,0", "1.000"], None, [6, 1000]),
    ],
)
def test_a_count_is_read_as_its_column_and_file_suggest(cells, decimal_mark, values):
    assert counts(column(cells, decimal_mark), "x", 10**9) == values


@pytest.mark.parametrize(
    ("cell", "decimal_mark", "message"),
    [
        ("1.000", ".", "could be 1000 or a decimal"),
        ("1,000", None, "could be 1000 or a decimal"),
        ("2.5", ".", "is not a whole number"),
        ("nan", ".", "is not a whole number"),
        ("1e10", ".", "is above the limit"),
    ],
)
def test_a_doubtful_count_is_refused(cell, decimal_mark, message):
    with pytest.raises(FileError, match=f"line 3, column 'Date': '{cell}' {message}"):
        counts(column(["6", cell], decimal_mark), "x", 10**9)


def test_a_zero_fraction_stays_in_an_id_only_where_others_have_fractions():
    assert ids(column(["007", "12.0", "1E5"]), "x") == ["007", "12", "1E5"]
    assert ids(column(["12.0", "12.1"]), "x") == ["12.0", "12.1"]


def test_an_id_that_a_spreadsheet_rounded_is_refused():
    with pytest.raises(FileError, match="Export the column as text"):
        ids(column(["4.00638E+12"]), "x")


@pytest.mark.parametrize(
    ("first", "second", "apart_s"),
    [
        ("2026-03-02T09:00:00Z", "2026-03-02T11:00:01.5+01:00", 3601.5),
        ("2026/3/2", "2026/4/2", 31 * DAY),
        ("12/03/2026", "13/03/2026", DAY),
        ("3/12/26 12:30 AM", "3/13/26 12:30 PM", 1.5 * DAY),
        ("01.02.2026", "02.02.2026", DAY),
        ("01/02/2026 08:00", "01/02/2026 09:00", 3600),
        ("2-Mar-26", "Tuesday, March 3rd, 2026", DAY),
        ("20260228", "20260301", DAY),
        ("20260228235959", "20260301000000", 1),
        ("46083", "46083.25", DAY / 4),
        ("1772442000", "1772442060", 60),
        ("1772442000000", "1772442000500", 0.5),
        ("9:00", "17:00:30", 28_830),
    ],
)
def test_every_usual_spelling_of_a_time_is_understood(first, second, apart_s):
    assert offsets_s(column([second, first, ""]), "x", None)[0] == [apart_s, 0, None]


def test_day_or_month_first_is_asked_when_it_changes_the_result():
    dates = column(["01/02/2026", "02/02/2026"])
    with pytest.raises(FileError, match=r"line 3.*'02/02/2026'.*--date-order day-first"):
        offsets_s(dates, "x", None)
    assert offsets_s(dates, "x", "day-first") == ([0, DAY], "day-first dates")
    assert offsets_s(dates, "x", "month-first") == ([0, 31 * DAY], "month-first dates")


@pytest.mark.parametrize("cell", ["03/14/2026", "30/02/2026", "13/03/2026 25:00", "soon", "9:00"])
def test_a_time_unlike_the_rest_of_its_column_is_refused(cell):
    with pytest.raises(FileError, match=cell):
        offsets_s(column(["13/03/2026", cell]), "x", None)
