"""A tote or a pallet, and the trip that it is on."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Self

from wcs.site.stock import StockRow

ALLOWANCE_S = 3600.0  # work with no due time counts as due this long after it came

Rank = tuple[int, float]


def rank_of(priority: int, due_s: float | None, since_s: float) -> Rank:
    """The most urgent work has the lowest."""
    return -priority, since_s + ALLOWANCE_S if due_s is None else due_s


@lru_cache(maxsize=4096)
def expiry_unix_s(expires: str | None) -> float:
    """Stock with only a date is good until that day ends, in UTC."""
    if expires is None:
        return math.inf
    time = datetime.fromisoformat(expires)
    return time.timestamp() if time.tzinfo else time.replace(tzinfo=UTC).timestamp() + 86400


@dataclass(slots=True)
class Trip:
    """Why a load is wanted out of its slot."""

    to: str  # an outfeed, the conveyor's exit, or a station
    since_s: float
    priority: int = 0
    due_s: float | None = None
    after: str | None = None  # a load of the same aisle that must come out first
    returns: bool = False  # it may come back, so its aisle keeps room for it
    order: str | None = None  # that it leaves for, as a whole pallet
    count: str | None = None  # the task that has it counted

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
    reserved: bool = False  # to leave whole, so no picker can count on it
    held: bool = False
    rides_on: str | None = None  # the load whose pallet it shares, and whose location it has
    joins: str | None = None  # the load whose pallet is being fetched for it

    @property
    def priority(self) -> int:
        return self.trip.priority if self.trip else 0

    @classmethod
    def from_stock(cls, row: StockRow) -> Self:
        goods = row.sku, row.quantity, row.height, row.lot, row.expires
        return cls(row.load, row.location, *goods, held=row.held, rides_on=row.rides_on)
