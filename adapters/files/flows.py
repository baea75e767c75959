"""Flow files: the volume of each SKU that is sold in a period."""

from pathlib import Path

from adapters.files.cells import check_distinct, ids, numbers
from adapters.files.columns import Column, plain
from adapters.files.errors import FileError
from adapters.files.order_columns import SKU_NAMES
from adapters.files.tables import Table, read_table
from adapters.files.text import decode_guessing, read_bytes, warn_of_guess
from adapters.files.workbooks import is_workbook

MAX_FLOW = 1e12

_FLOW_NAMES = ("flow flows flowm3 volumeflow annualflow yearlyflow flowperyear flowperperiod",)


def read_flows(
    path: Path, sku_column: str | None = None, encoding: str | None = None, sheet: str | None = None
) -> dict[str, float]:
    """Cubic metres by SKU, in the order of the file. Raises FileError."""
    columns = (
        Column("sku", ("sku", *SKU_NAMES), True, "--sku-column", sku_column),
        Column("flow", _FLOW_NAMES, required=True),
    )
    table = _without_total(
        read_table(_content(path, encoding), str(path), columns, sheet, "--sheet")
    )
    skus = ids(table, "sku")
    if "" in skus:
        raise table.error(skus.index(""), "sku", "empty. Give every row its SKU, or remove it.")
    check_distinct(table, "sku", skus, "is also on line {}. List each SKU once.")
    if not any(flows := _flows(table)):
        raise FileError(f"{path}: no SKU has a flow above zero. Add rows like pen,12.5.")
    return dict(zip(skus, flows, strict=True))


def _content(path: Path, encoding: str | None) -> bytes | str:
    if is_workbook(data := read_bytes(path)):
        return data
    text, code_page = decode_guessing(data, str(path), encoding, "--encoding")
    if code_page:
        warn_of_guess(str(path), code_page)
    return text


def _without_total(table: Table) -> Table:
    skus = table.cells["sku"]
    has_total = skus and plain(skus[-1]) in ("total", "totals", "grandtotal")
    return table.only(range(len(skus) - 1)) if has_total else table


def _flows(table: Table) -> list[float]:
    values, flows = numbers(table, "flow", whole=False), []
    for cell in table.cells["flow"]:
        if (value := values.get(cell)) is None or not 0 <= value <= MAX_FLOW:
            problem = f"is no flow. Give cubic metres from 0 to {MAX_FLOW:,.0f}, like 12.5."
            raise table.refuse("flow", cell, problem)
        flows.append(value)
    return flows
