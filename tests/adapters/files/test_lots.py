import pytest

from adapters.files.errors import FileError
from adapters.files.orders import is_order_file
from adapters.files.reading import Reading
from adapters.files.stock import read_stock
from adapters.files.tasks import read_tasks
from tests.sites import one_aisle


def expiries(folder, *cells, order=None):
    rows = (f"T{n};A1.1.{n}.L1;007;{cell}\n" for n, cell in enumerate(cells, 1))
    (file := folder / "stock.csv").write_text(
        f"load;location;Batch No;Best before\n{''.join(rows)}"
    )
    stock = read_stock(file, one_aisle(), Reading(date_order=order))
    assert {row.lot for row in stock} == {"007"}
    return [row.expires for row in stock]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-31", "31/03/2027", "3/31/27", "31.03.2027", "31-Mar-27", "March 31, 2027"),
        *("20270331", "46477", "46477.0", "2027-03-31 00:00:00", '="2027-03-31"'),
        *("03/2027", "2027-03"),
    ],
)
def test_a_date_is_read_as_people_save_it(tmp_path, cell):
    assert expiries(tmp_path, cell, "") == ["2027-03-31", None]


def test_a_time_of_day_is_kept_with_its_zone(tmp_path):
    assert expiries(tmp_path, "31/03/2027 6:30 PM", "2027-03-31T00:00:00+01:00") == [
        "2027-03-31T18:30:00+00:00",
        "2027-03-31T00:00:00+01:00",
    ]


def test_a_date_that_reads_both_ways_is_settled_by_its_column_or_the_flag(tmp_path):
    with pytest.raises(FileError, match=r"line 2.*--date-order"):
        expiries(tmp_path, "03/04/2027")
    assert expiries(tmp_path, "03/04/2027", order="month-first") == ["2027-03-04"]
    assert expiries(tmp_path, "03/04/2027", "25/04/2027")[0] == "2027-04-03"
    assert expiries(tmp_path, "03.04.2027") == ["2027-04-03"]


@pytest.mark.parametrize("cell", ["soon", "09:30", "2027-02-30", "13/2027", "12", "04/25/2027"])
def test_what_is_no_date_names_its_line(tmp_path, cell):
    with pytest.raises(FileError, match=r"line 3.*like 2027-03-31"):
        expiries(tmp_path, "25/04/2027", cell)


def test_a_table_of_counts_and_holds_is_a_task_file(tmp_path):
    (file := tmp_path / "tasks.csv").write_text(
        "id,type,load,lot,sku\na,Count,T1,,\nb,hold,,007,MUG\nc,release,T1,,\n"
    )
    count, hold, release = (each.request for each in read_tasks(file))
    assert (count.type, hold.lot, hold.sku, release.load) == ("count", "007", "MUG", "T1")
    assert not is_order_file(file)
