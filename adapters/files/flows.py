"""Flow files: the volume of each SKU that is sold in a period."""

from pathlib import Path

from adapters.files.cells import distinct_skus, numbers
from adapters.files.columns import Column
from adapters.files.errors import FileError
from adapters.files.order_columns import SKU_KEY
from adapters.files.reading import NO_FLAGS, Reading
from adapters.files.tables import Table, read_table
from adapters.files.text import read_bytes

MAX_FLOW = 1e12

_FLOW_NAMES = ("flow flows flowm3 volumeflow annualflow yearlyflow flowperyear flowperperiod",)
FLOW_COLUMNS = (SKU_KEY, Column("flow", _FLOW_NAMES, required=True))


def read_flows(path: Path, reading: Reading = NO_FLAGS) -> dict[str, float]:
    """Cubic metres by SKU, in the order of the file. Raises FileError."""
    table = read_table(read_bytes(path), str(path), FLOW_COLUMNS, reading.of("flows"))
    skus = distinct_skus(table)
    if not any(flows := _flows(table)):
        raise FileError(f"{path}: no SKU has a flow above zero. Add rows like pen,12.5.")
    return dict(zip(skus, flows, strict=True))


def _flows(table: Table) -> list[float]:
    values, flows = numbers(table, "flow", whole=False), []
    for cell in table.cells["flow"]:
        if (value := values.get(cell)) is None or not 0 <= value <= MAX_FLOW:
            problem = f"is no flow. Give cubic metres from 0 to {MAX_FLOW:,.0f}, like 12.5."
            raise table.refuse("flow", cell, problem)
        flows.append(value)
    return flows
