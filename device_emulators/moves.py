"""One line of the move log."""

from dataclasses import dataclass


@dataclass(slots=True)
class Move:
    device: str
    op: str
    location: str
    load: str | None  # a `move` has none
    start: float  # plant seconds
    end: float
    # Only the steps of stations and dispensers have these.
    sku: str | None = None
    order: str | None = None
    quantity: int | None = None
    into: str | None = None
