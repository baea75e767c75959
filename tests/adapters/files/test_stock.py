import pytest

from adapters.files.errors import FileError
from adapters.files.sites import load_site
from adapters.files.stock import read_stock
from wcs.site.stock import StockRow


@pytest.fixture
def read(tmp_path):
    def read(text):
        (path := tmp_path / "stock.csv").write_text(text)
        return read_stock(path, load_site("demo"))

    return read


def test_only_load_and_location_are_needed(read):
    assert read("load,location\n007,C1.4.16.R1\n") == [StockRow("007", "C1.4.16.R1")]
    assert read("load,location\n") == []


def test_optional_cells_may_be_empty(read):
    assert read("Tote;Slot;SKU;Qty;Height (m)\nT1;A1.1.1.L1;042;6,0;0,7\nT2;A2.6.24.R2") == [
        StockRow("T1", "A1.1.1.L1", "042", 6, 0.7),
        StockRow("T2", "A2.6.24.R2"),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("T1,A1.1.2.L1", "'load': 'T1' is also on line 2"),
        ("T3,A1.1.1.L1", "'location': 'A1.1.1.L1' already has a load, on line 2"),
        ("T3,A1.2.1.L1,,0.6", "'height': a load of 0.6 m is too tall for A1.2.1.L1, of 0.5 m"),
        ("A2.shuttle-1,A1.1.2.L1", "'load': A2.shuttle-1 is a device"),
        ("?,A1.1.2.L1", "'load': '\\?' stands for an unreadable label"),
        (",A1.1.2.L1", "'load': empty"),
        ("T3,A1.1.in", "'location': A1.1.in is not in a rack"),
        ("T3,A1.1.1.L2", "'location': .*24 columns, 1 deep"),
        ("T3,A1.6.1.L1", "'location': .*A1 has 5 tiers"),
        ("T3,B1.1.1.L1", "'location': .*there is no aisle B1"),
        ("T3,A1.1.2.L1,-1", "'quantity': -1 is negative"),
        ("T3,A1.1.2.L1,,0", "'height': '0' is not a number above zero"),
    ],
)
def test_impossible_stock_is_refused_with_its_line(read, row, message):
    with pytest.raises(FileError, match=f"stock.csv, line 4, column {message}"):
        read(f"load,location,quantity,height\nT1,A1.1.1.L1\nT2,A2.6.1.L2\n{row}\n")
