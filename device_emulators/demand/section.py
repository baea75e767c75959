"""What a kind of equipment must supply, so that a site with it can be stocked and kept busy."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from random import Random
from typing import ClassVar, NamedTuple, Self

from device_emulators.demand.racks import Contents, load_ids
from wcs.protocol.work import NewOrder, Scheduled
from wcs.site.aisles import Aisle
from wcs.site.site import Site
from wcs.site.stock import StockRow

UTILIZATION = 0.6  # of the busiest kind of device, under made-up work


@dataclass(frozen=True, slots=True)
class Demand:
    """What an order file asks for, by SKU."""

    units: Counter[str] = field(default_factory=Counter)
    lines: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, orders: Iterable[Scheduled]) -> Self:
        demand = cls()
        for order in orders:
            for line in order.request.lines if isinstance(order.request, NewOrder) else ():
                demand.units[line.sku] += line.quantity
                demand.lines[line.sku] += 1
        return demand


@dataclass(frozen=True, slots=True)
class Draw:
    """The chance and the labels that a site's sections share."""

    random: Random
    tote_ids: Iterator[str] = field(default_factory=lambda: load_ids("T"))
    pallet_ids: Iterator[str] = field(default_factory=lambda: load_ids("P"))


class Fitted(NamedTuple):
    site: Site
    rule: str | None = None  # what was changed, for the user to read


Trade = tuple[list[StockRow], Iterator[Scheduled]]  # opening stock, and work in order of time


@dataclass(frozen=True)
class Section(ABC):
    """A part of a site that has its own stock and its own work."""

    fills_orders: ClassVar[bool] = True

    site: Site
    aisles: Sequence[Aisle]

    @abstractmethod
    def made_up(self, draw: Draw, today: date) -> Trade:
        """Endless work that neither runs out of stock nor fills the racks."""

    @abstractmethod
    def stock_for(self, demand: Demand, goods: Iterator[Contents], draw: Draw) -> list[StockRow]:
        """Enough for `demand`, among `goods` that nobody orders. Raises ValueError."""

    def fitted_to(self, demand: Demand) -> Fitted:
        """The site with whatever else must change for `demand`. Raises ValueError."""
        return Fitted(self.site)
