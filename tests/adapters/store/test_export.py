import csv

import pytest

from adapters.cli.endings import Mistake
from adapters.cli.store.export import export_dispensers, export_stock
from adapters.files.stock import read_stock
from adapters.store.stock_csv import as_text
from tests.sites import one_aisle
from wcs.control.records import DispenserStock, LotHold
from wcs.inventory.load import Load
from wcs.service.store import Batch, Marks
from wcs.site.stock import StockRow

CONVERTED = ["007", "=1+1", "+49", "-2", "@SUM(A1)", "1E5", "17850.0", "3/4", "SEPT2", "true"]
PLAIN = ["T1", "Tür, blau; 5", 'PIPE 3/4"', "MARKER"]


async def fill(store, loads):
    await store.commit(Batch(Marks("s", 1), dict.fromkeys(loads, True)))


async def test_export_reads_back_as_the_same_stock(store, location, tmp_path):
    rows = [
        StockRow(
            name, f"A1.{n % 3 + 1}.{n // 3 + 1}.L2", name, n * 1000, 0.125, "0042", "2027-01-02"
        )
        for n, name in enumerate([*CONVERTED, *PLAIN])
    ] + [StockRow("bare", "A1.1.1.R1", expires="2027-01-02T06:30:00+01:00")]
    await fill(store, [Load.from_stock(row) for row in rows])
    file = tmp_path / "stock.csv"
    assert await export_stock(location, file, None) == ["Loads in slots: 15."]
    assert sorted(read_stock(file, one_aisle())) == sorted(rows)
    cells = {cell for row in csv.reader(file.read_text("utf-8-sig").splitlines()) for cell in row}
    assert {*(f'="{name}"' for name in (*CONVERTED, "0042")), *PLAIN} <= cells


def test_quote_cannot_end_the_text_and_begin_a_formula():
    assert as_text('="&NOW()&"') == '="=""&NOW()&"""'


@pytest.mark.parametrize("kind", ["sqlite"])
async def test_what_a_stock_file_cannot_hold_is_named(store, location, capsys):
    await fill(store, [Load("T1 ", "A1.1.1.L1"), Load("T2", "A1.shuttle-1"), Load("T3")])
    assert await export_stock(location, None, None) == [
        "Loads in slots: 1.",
        "Left out, as they are in no slot: 'T2' (A1.shuttle-1), 'T3' (not yet arrived).",
        "--stock will not read these ids back as they are: 'T1 '.",
    ]
    assert capsys.readouterr().out.splitlines()[1:] == ["T1 ,A1.1.1.L1,,,,,,"]


async def test_no_hold_is_lost_in_silence(store, location, tmp_path):
    await fill(store, [Load("T1", "A1.1.1.L1", held=True), LotHold("B7", "B7", "MUG")])
    notes = await export_stock(location, file := tmp_path / "stock.csv", None)
    assert notes[1] == "A new store needs a hold task for each lot on hold: 'B7' of 'MUG'."
    assert [Load.from_stock(row).held for row in read_stock(file, one_aisle())] == [True]


@pytest.mark.parametrize("kind", ["sqlite"])
async def test_export_never_writes_over_a_store(store, location):
    with pytest.raises(Mistake, match="is a store or a backup"):
        await export_stock(location, location, None)


async def test_pieces_in_dispensers_have_a_file_of_their_own(store, location, tmp_path):
    await fill(store, [DispenserStock("L1\t007", "L1", "007", 20, 75)])
    file = tmp_path / "stock.csv"
    assert "--dispensers" in (await export_stock(location, file, None))[-1]
    await export_dispensers(location, file, None)
    rows = list(csv.reader(file.read_text().splitlines()))
    assert rows[1:] == [["L1", '="007"', "20", "75", ""]]
