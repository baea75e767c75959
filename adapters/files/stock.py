"""Stock files: which load stands in which slot."""

from collections.abc import Sequence
from pathlib import Path

from adapters.files.cells import counts, ids, measures
from adapters.files.collector import collector_paused
from adapters.files.columns import Column
from adapters.files.errors import quoted
from adapters.files.order_columns import QUANTITY_NAMES, SKU_NAMES
from adapters.files.tables import Table, read_table
from adapters.files.text import read_bytes
from wcs.protocol.devices import UNREADABLE
from wcs.protocol.work import MAX_QUANTITY
from wcs.site.layout import Layout, UnknownLocation
from wcs.site.site import Site
from wcs.site.stock import StockRow

_COLUMNS = (
    Column("load", ("load loadid", "tote toteid pallet palletid container lpn"), required=True),
    Column("location", ("location locationid", "slot bin position"), required=True),
    Column("sku", ("sku", *SKU_NAMES)),
    Column("quantity", ("quantity", *QUANTITY_NAMES)),
    Column("height", ("height",)),
)


@collector_paused()
def read_stock(path: Path, site: Site) -> list[StockRow]:
    table = read_table(read_bytes(path), str(path), _COLUMNS)
    layout = Layout(site)
    loads, locations = ids(table, "load"), table.cells["location"]
    quantities, heights = counts(table, "quantity", MAX_QUANTITY), measures(table, "height")
    _check_loads(table, loads, layout)
    _check_slots(table, heights, layout)
    _check_distinct(table, "load", loads, "is also on line {}. List each load once.")
    _check_distinct(table, "location", locations, "already has a load, on line {}. Move one.")
    for row, quantity in enumerate(quantities):
        if quantity is not None and quantity < 0:
            raise table.error(row, "quantity", f"{quantity} is negative. Give 0 or more.")
    skus = [sku or None for sku in ids(table, "sku")]
    return list(map(StockRow, loads, locations, skus, quantities, heights))


def _check_loads(table: Table, loads: Sequence[str], layout: Layout) -> None:
    # A shuttle rides its lift as a load of its own name, so the two must not be confused.
    reserved = {"", UNREADABLE, *layout.devices}
    if (load := next(filter(reserved.__contains__, loads), None)) is not None:
        meaning = {"": "empty", UNREADABLE: f"{load!r} stands for an unreadable label"}
        problem = meaning.get(load, f"{load} is a device")
        raise table.error(loads.index(load), "load", f"{problem}. Give the load an id of its own.")


def _check_slots(table: Table, heights: Sequence[float | None], layout: Layout) -> None:
    # A layout keeps every slot that it parses, which is too slow for a million. So it is asked
    # once for each tier of an aisle, and once for each column, side and depth.
    tiers: dict[str, tuple[float, set[str]]] = {}
    ends_of: dict[str, set[str]] = {aisle: set() for aisle in layout.aisles}
    for row, location in enumerate(table.cells["location"]):
        tier = location.rsplit(".", 2)[0]
        end, known = location[len(tier) :], tiers.get(tier)
        if known is None or end not in known[1]:
            aisle, room = _aisle_and_room(table, row, layout)
            ends_of[aisle].add(end)
            known = tiers[tier] = room, ends_of[aisle]
        if (height := heights[row]) and height > known[0]:
            problem = f"a load of {height:g} m is too tall for {location}, of {known[0]:g} m."
            raise table.error(row, "height", f"{problem} Give metres, or choose a taller tier.")


def _aisle_and_room(table: Table, row: int, layout: Layout) -> tuple[str, float]:
    location = table.cells["location"][row]
    cure = f"Give a slot of the site {layout.site.name!r}."
    try:
        place = layout[location[:100]]
    except UnknownLocation as error:
        raise table.error(row, "location", f"{error}. {cure}") from None
    if place.kind != "slot":
        raise table.error(row, "location", f"{location} is not in a rack. {cure}")
    return place.owner, layout.aisles[place.owner].heights[place.tier]


def _check_distinct(table: Table, role: str, cells: Sequence[str], problem: str) -> None:
    if len(set(cells)) == len(cells):
        return
    first_rows: dict[str, int] = {}
    for row, cell in enumerate(cells):
        if (first := first_rows.setdefault(cell, row)) != row:
            raise table.error(row, role, f"{quoted(cell)} {problem.format(table.lines[first])}")
