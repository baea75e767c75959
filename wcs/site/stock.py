"""The opening stock, which both the controller and the plant start from."""

from typing import NamedTuple


class StockRow(NamedTuple):
    load: str
    location: str
    sku: str | None = None
    quantity: int | None = None
    height: float | None = None
    lot: str | None = None
    expires: str | None = None  # an ISO 8601 date, or a time with its zone
    rides_on: str | None = None  # a load of an earlier row, in the same slot
    held: bool = False
