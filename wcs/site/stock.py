"""The opening stock, which both the controller and the plant start from."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class StockRow:
    load: str
    location: str
    sku: str | None = None
    quantity: int | None = None
    height: float | None = None
