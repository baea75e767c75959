"""Catalogue files: how each SKU is packed, and its safety stock."""

from functools import cache
from itertools import product
from pathlib import Path

from adapters.files.cells import check_distinct, counts, ids
from adapters.files.collector import collector_paused
from adapters.files.columns import Column, plain
from adapters.files.errors import FileError
from adapters.files.order_columns import SKU_NAMES
from adapters.files.tables import Table, read_table
from adapters.files.text import read_bytes
from wcs.protocol.work import MAX_QUANTITY
from wcs.site.catalogue import Packing
from wcs.site.site import Site

_UNITS = "units unit quantity qty pieces pcs items eaches"
_TOTES = "totes tote bins"


def _per(things: str, holders: str) -> str:
    """Units per tote, Qty/Tote, Tote Qty and the like."""
    pairs = product(things.split(), holders.split())
    return " ".join(f"{thing}per{each} {thing}{each} {each}{thing}" for thing, each in pairs)


_FIGURES = (
    Column("units per tote", (_per(_UNITS, "tote bin"), "totecapacity totesize pertote")),
    Column("units per pallet", (_per(_UNITS, "pallet"), "palletcapacity palletsize perpallet")),
    Column("totes per pallet", (_per(_TOTES, "pallet"),)),
    Column(
        "safety stock",
        (
            "safetystock safety safetystockunits safetystockqty safetyqty sicherheitsbestand",
            "minimumstock minstock minimum min minqty reorderpoint reorderlevel mindestbestand",
        ),
    ),
)
_COLUMNS = (Column("sku", ("sku", *SKU_NAMES), required=True), *_FIGURES)


@collector_paused()
def read_catalogue(path: Path, site: Site) -> Site:
    """The site with these SKUs added to its catalogue, whose own figures fill the blanks."""
    table = read_table(read_bytes(path), str(path), _COLUMNS)
    if len(table.cells) == 1:
        roles = ", ".join(column.role for column in _FIGURES)
        raise FileError(f"{path}: found only the SKUs. Add a column headed one of: {roles}.")
    table = _without_notes(table)
    skus = ids(table, "sku")
    if "" in skus:
        raise table.error(skus.index(""), "sku", "empty. Give every row its SKU, or remove it.")
    check_distinct(table, "sku", skus, "is also on line {}. List each SKU once.")
    listed = dict(zip(skus, _packings(table, site.catalogue), strict=True))
    catalogue = site.catalogue.model_copy(update={"skus": site.catalogue.skus | listed})
    return site.model_copy(update={"catalogue": catalogue})


def _without_notes(table: Table) -> Table:
    """A row with no figure says nothing of a SKU, and neither does a last row of totals."""
    figures = zip(*(cells for role, cells in table.cells.items() if role != "sku"), strict=True)
    rows = [row for row, cells in enumerate(figures) if any(cells)]
    if rows and plain(table.cells["sku"][rows[-1]]) in ("total", "totals", "grandtotal"):
        rows.pop()
    return table.only(rows)


def _packings(table: Table, usual: Packing) -> list[Packing]:
    packing, packings = cache(Packing), []  # most SKUs are packed like some other
    figures = zip(*(_figures(table, column.role) for column in _FIGURES), strict=True)
    for row, (tote, pallet, totes, safety) in enumerate(figures):
        tote = tote or min(usual.units_per_tote, pallet or MAX_QUANTITY)
        if pallet and pallet < tote:
            problem = f"a pallet of {pallet:,} units is smaller than a tote of {tote:,}."
            raise table.error(row, "units per pallet", f"{problem} Give units, not totes.")
        pallet = pallet or (
            tote * totes if totes else tote * usual.units_per_pallet // usual.units_per_tote
        )
        if pallet > MAX_QUANTITY:
            problem = f"a pallet of {pallet:,} units is above the limit of {MAX_QUANTITY:,}."
            raise table.error(row, "units per tote", f"{problem} Check the row.")
        safety = usual.safety_stock if safety is None else safety
        packings.append(packing(units_per_tote=tote, units_per_pallet=pallet, safety_stock=safety))
    return packings


def _figures(table: Table, role: str) -> list[int | None]:
    least = 0 if role == "safety stock" else 1
    values = counts(table, role, MAX_QUANTITY)
    for row, value in enumerate(values):
        if value is not None and value < least:
            cure = f"Give {least} or more, or leave it empty."
            raise table.error(row, role, f"{value} is too few. {cure}")
    return values
