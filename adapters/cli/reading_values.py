"""From the values of --column, --sheet, --date-order and --encoding to a Reading."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from adapters.cli.endings import Mistake
from adapters.files.catalogue import CATALOGUE_COLUMNS
from adapters.files.columns import plain
from adapters.files.dates import DATE_ORDERS
from adapters.files.errors import quoted
from adapters.files.flows import FLOW_COLUMNS
from adapters.files.order_columns import ORDER_COLUMNS
from adapters.files.reading import Kind, Reading
from adapters.files.stock import STOCK_COLUMNS
from adapters.files.tasks import TASK_COLUMNS
from adapters.files.text import is_encoding

_TABLES = {
    "orders": ORDER_COLUMNS,
    "stock": STOCK_COLUMNS,
    "catalogue": CATALOGUE_COLUMNS,
    "tasks": TASK_COLUMNS,
    "flows": FLOW_COLUMNS,
}


def reading_of(flags: Mapping[str, Sequence[str]]) -> Reading:
    """Raises Mistake."""
    told: defaultdict[str, dict[str, Any]] = defaultdict(dict)  # by kind; "" for every file
    for name, values in flags.items():
        flag = f"--{name.replace('_', '-')}"
        for given in values:
            kind, value = _split(flag, given)
            into, key = told[kind], name
            if name == "column":
                into, (key, value) = into.setdefault("columns", {}), _column(kind, value)
            elif name == "date_order" and value not in DATE_ORDERS:
                raise _unknown(flag, value, DATE_ORDERS)
            elif name == "encoding" and not is_encoding(value):
                raise Mistake(f"{flag}: {quoted(value)} is no text encoding. Try cp1252 or gbk.")
            if into.setdefault(key, value) != value:
                cure = "Begin each with its kind of file, such as orders: or stock:."
                raise Mistake(f"{flag}: {quoted(given)} goes against an earlier one. {cure}")
    for_all = told.pop("", {})
    return Reading(**for_all, by_kind={kind: Reading(**own) for kind, own in told.items()})


def _split(flag: str, given: str) -> tuple[str, str]:
    """No sheet or encoding has a colon in its name. A header may, but it comes after the =."""
    kind, colon, value = given.partition(":")
    if not colon or "=" in kind:
        kind, value = "", given
    kinds = get_args(Kind) if flag == "--encoding" else list(_TABLES)
    if (kind := kind.strip().lower()) and kind not in kinds:
        raise _unknown(flag, kind, kinds)
    if not value.strip():
        raise Mistake(f"{flag}: {quoted(given)} names nothing. Give it a value.")
    return kind, value.strip()


def _column(kind: str, value: str) -> tuple[str, str]:
    role, _, header = value.partition("=")
    if not header.strip():
        raise Mistake(f"--column: {quoted(value)} names no header. Write it like sku=StockCode.")
    tables = [_TABLES[kind]] if kind else _TABLES.values()
    columns = {plain(column.role): column for table in tables for column in table}
    if plain(role) not in columns:
        raise _unknown("--column", role, [column.slug for column in columns.values()])
    return columns[plain(role)].role, header.strip()


def _unknown(flag: str, given: str, known: Sequence[str]) -> Mistake:
    return Mistake(f"{flag}: there is no {quoted(given)}. Choose from {', '.join(known)}.")
