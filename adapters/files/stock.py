"""Stock files: which load stands in which slot."""

from collections.abc import Sequence
from pathlib import Path

from adapters.files.cells import check_distinct, counts, flags, ids, measures
from adapters.files.collector import collector_paused
from adapters.files.columns import Column
from adapters.files.errors import quoted
from adapters.files.expiry import expiry_dates
from adapters.files.order_columns import QUANTITY_NAMES, SKU_NAMES
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.tables import Table, read_table
from adapters.files.text import read_bytes
from wcs.protocol.devices import UNREADABLE
from wcs.protocol.work import MAX_QUANTITY
from wcs.site.layout import Layout, UnknownLocation
from wcs.site.site import Site
from wcs.site.stock import StockRow

STOCK_COLUMNS = (
    Column(
        "load",
        ("load loadid", "tote toteid pallet palletid container lpn"),
        required=True,
        is_key=True,
    ),
    Column("location", ("location locationid", "slot bin position"), required=True, is_key=True),
    Column("sku", ("sku", *SKU_NAMES)),
    Column("quantity", ("quantity", *QUANTITY_NAMES)),
    Column("height", ("height",)),
    Column(
        "lot", ("lot", "lotno lotnumber lotid lotcode batch batchno batchnumber batchid charge")
    ),
    Column(
        "expires",
        (
            "expires",
            "expiry expirydate expiration expirationdate expdate exp expireson expiresat useby"
            " usebydate bestbefore bestbeforedate bbd mhd verfallsdatum",
        ),
    ),
    Column("held", ("held", "hold onhold blocked quarantine quarantined gesperrt")),
)


@collector_paused()
def read_stock(path: Path, site: Site, reading: Reading = NO_FLAGS) -> list[StockRow]:
    reading = reading.of("stock")
    table = read_table(read_bytes(path), str(path), STOCK_COLUMNS, reading)
    layout = Layout(site)
    loads, locations = ids(table, "load"), table.cells["location"]
    quantities, heights = counts(table, "quantity", MAX_QUANTITY), measures(table, "height")
    _check_loads(table, loads, layout)
    _check_slots(table, heights, layout)
    check_distinct(table, "load", loads, "is also on line {}. List each load once.")
    hosts = _hosts(table, loads, layout)
    for row, quantity in enumerate(quantities):
        if quantity is not None and quantity < 0:
            raise table.error(row, "quantity", f"{quantity} is negative. Give 0 or more.")
    held = flags(table, "held")
    skus = [sku or None for sku in ids(table, "sku")]
    lots = [lot or None for lot in ids(table, "lot")]
    expiries = expiry_dates(table, "expires", reading.date_order)
    rows = list(map(StockRow, loads, locations, skus, quantities, heights, lots, expiries, hosts))
    return [x._replace(held=True) if on else x for x, on in zip(rows, held, strict=True)]


def _hosts(table: Table, loads: Sequence[str], layout: Layout) -> list[str | None]:
    """In a mixing aisle, later rows of a slot ride on the pallet of its first."""
    locations = table.cells["location"]
    hosts: list[str | None] = [None] * len(loads)
    rows_of: dict[str, list[int]] = {}
    for row, location in enumerate(locations if len(set(locations)) < len(loads) else ()):
        if earlier := rows_of.setdefault(location, []):
            if len(earlier) >= layout.aisles[layout[location].owner].shares:
                has = "a load," if len(earlier) == 1 else f"{len(earlier)} loads, the first"
                problem = f"already has {has} on line {table.lines[earlier[0]]}. Move one."
                raise table.error(row, "location", f"{quoted(location)} {problem}")
            hosts[row] = loads[earlier[0]]
        earlier.append(row)
    return hosts


def _check_loads(table: Table, loads: Sequence[str], layout: Layout) -> None:
    # A shuttle rides its lift as a load of its own name, so the two must not be confused.
    reserved = {"", UNREADABLE, *layout.devices}
    if (load := next(filter(reserved.__contains__, loads), None)) is not None:
        meaning = {"": "empty", UNREADABLE: f"{load!r} stands for an unreadable label"}
        problem = meaning.get(load, f"{load} is a device")
        raise table.error(loads.index(load), "load", f"{problem}. Give the load an id of its own.")


def _check_slots(table: Table, heights: Sequence[float | None], layout: Layout) -> None:
    for row, location in enumerate(table.cells["location"]):
        if (slot := layout.slot(location)) is None:
            raise table.error(row, "location", _why_no_slot(location, layout))
        if (height := heights[row]) and height > (room := layout.aisles[slot[0]].heights[slot[1]]):
            problem = f"a load of {height:g} m is too tall for {location}, of {room:g} m."
            raise table.error(row, "height", f"{problem} Give metres, or choose a taller tier.")


def _why_no_slot(location: str, layout: Layout) -> str:
    cure = f"Give a slot of the site {layout.site.name!r}."
    try:
        return f"{layout[location[:100]].name} is not in a rack. {cure}"
    except UnknownLocation as error:
        return f"{error}. {cure}"
