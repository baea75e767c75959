"""`wcs export`: the loads in slots as a stock file, and what such a file cannot hold."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from adapters.cli.endings import Mistake
from adapters.files.cells import ids
from adapters.files.errors import FileError, quoted
from adapters.files.tables import Table
from adapters.store.drafts import drafting
from adapters.store.reading import read_dispenser_stock, read_stock_records
from adapters.store.stock_csv import as_text, dispensers_csv, is_in_slot, stock_csv
from wcs.inventory.load import Load

NAMED = 20


async def export_stock(store: str, file: Path | None, site: str | None) -> list[str]:
    """Returns notes for the user."""
    loads, lot_holds = await read_stock_records(store, site)
    stock = [load for load in loads if is_in_slot(load)]
    _write(stock_csv(stock), file)
    notes = [f"Loads in slots: {len(stock):,}."]
    if away := [load for load in loads if not is_in_slot(load)]:
        places = [f"{quoted(load.id)} ({load.location or 'not yet arrived'})" for load in away]
        notes.append(f"Left out, as they are in no slot: {_some(places)}.")
    if lot_holds:
        lots = [quoted(x.lot) + (f" of {quoted(x.sku)}" if x.sku else "") for x in lot_holds]
        notes.append(f"A new store needs a hold task for each lot on hold: {_some(lots)}.")
    if altered := [quoted(name) for name in _not_read_back(stock)]:
        notes.append(f"--stock will not read these ids back as they are: {_some(altered)}.")
    if levels := await read_dispenser_stock(store, site):
        notes.append(f"Left out: {len(levels):,} SKUs in dispensers, which --dispensers writes.")
    return notes


async def export_dispensers(store: str, file: Path | None, site: str | None) -> list[str]:
    levels = await read_dispenser_stock(store, site)
    _write(dispensers_csv(levels), file)
    return [f"SKUs in dispensers: {len(levels):,}."]


def _write(content: bytes, file: Path | None) -> None:
    if file is None:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    with drafting(file) as draft:
        with suppress(FileNotFoundError), file.open("rb") as existing:
            if existing.read(16) == b"SQLite format 3\0":
                raise Mistake(f"{file} is a store or a backup: name another file.")
        draft.write_bytes(content)


def _not_read_back(stock: Sequence[Load]) -> Iterator[str]:
    """The reader trims and limits ids, so ask it about those that are not plain."""
    for name in dict.fromkeys(name for load in stock for name in (load.id, load.sku, load.lot)):
        if name and (cell := as_text(name).strip()) != name:
            with suppress(FileError):
                if ids(Table("", {}, {"id": [cell]}, [1], None), "id") == [name]:
                    continue
            yield name


def _some(names: Sequence[str]) -> str:
    more = f", and {len(names) - NAMED:,} more" if len(names) > NAMED else ""
    return ", ".join(names[:NAMED]) + more
