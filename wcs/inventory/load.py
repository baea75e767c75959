"""A tote or a pallet, and the trip that it is on."""

from dataclasses import dataclass
from typing import Self

from wcs.site.stock import StockRow

ALLOWANCE_S = 3600.0  # work with no due time counts as due this long after it came

Rank = tuple[int, float]


def rank_of(priority: int, due_s: float | None, since_s: float) -> Rank:
    """The most urgent work has the lowest."""
    return -priority, since_s + ALLOWANCE_S if due_s is None else due_s


@dataclass(slots=True)
class Trip:
    """Why a load is wanted out of its slot."""

    to: str  # an outfeed, the conveyor's exit, or a station
    since_s: float
    priority: int = 0
    due_s: float | None = None
    after: str | None = None  # a load of the same aisle that must come out first
    returns: bool = False  # called for picking, so its aisle keeps room for it

    @property
    def rank(self) -> Rank:
        return rank_of(self.priority, self.due_s, self.since_s)


@dataclass(slots=True, eq=False)
class Load:
    id: str
    location: str | None = None  # None until it has come to its infeed
    sku: str | None = None
    quantity: int | None = None
    height: float | None = None
    lot: str | None = None
    expires: str | None = None
    aisle: str | None = None  # that holds it, or keeps room for it
    tier: int = 0  # likewise, once chosen
    turn: int = 0  # counts up with every move, and so orders each line
    moved_s: float = 0.0
    trip: Trip | None = None
    sent_to: str | None = None  # the line that the conveyor is carrying it to
    reserved: bool = False  # for a retrieval task, so orders cannot count on it

    @classmethod
    def from_stock(cls, row: StockRow) -> Self:
        return cls(row.load, row.location, row.sku, row.quantity, row.height)
