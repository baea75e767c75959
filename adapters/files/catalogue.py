"""Catalogue files: how each SKU is packed, and its safety stock."""

from functools import cache
from itertools import product
from pathlib import Path

from adapters.files.cells import counts, distinct_skus
from adapters.files.collector import collector_paused
from adapters.files.columns import Column
from adapters.files.errors import FileError
from adapters.files.order_columns import SKU_KEY
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.tables import Table, read_table
from adapters.files.text import read_bytes
from wcs.protocol.work import MAX_QUANTITY
from wcs.site.catalogue import MAX_SKUS, Packing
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
CATALOGUE_COLUMNS = (SKU_KEY, *_FIGURES)


@collector_paused()
def read_catalogue(path: Path, site: Site, reading: Reading = NO_FLAGS) -> Site:
    """The site with these SKUs added to its catalogue, whose own figures fill the blanks."""
    table = read_table(read_bytes(path), str(path), CATALOGUE_COLUMNS, reading.of("catalogue"))
    table = _without_notes(table)
    skus = distinct_skus(table)
    if (count := len({*skus, *site.catalogue.skus})) > MAX_SKUS:
        cure = "List only those that differ from the site's own figures."
        raise FileError(f"{path}: {count:,} SKUs are more than the limit of {MAX_SKUS:,}. {cure}")
    listed = dict(zip(skus, _packings(table, site.catalogue), strict=True))
    catalogue = site.catalogue.model_copy(update={"skus": site.catalogue.skus | listed})
    return site.model_copy(update={"catalogue": catalogue})


def _without_notes(table: Table) -> Table:
    """A row with no figure says nothing of a SKU."""
    figures = zip(*(cells for role, cells in table.cells.items() if role != "sku"), strict=True)
    return table.only([row for row, cells in enumerate(figures) if any(cells)])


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
