"""A design, what it costs, and the designs that a brief allows."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from wcs.planning.design.brief import Brief, Equipment, Price
from wcs.site.aisles import ShuttleAisle


class Design(NamedTuple):
    """Identical aisles, which share the work evenly."""

    aisles: int
    tiers: int
    columns: int
    shuttles: int  # in each aisle

    def with_shuttles(self, shuttles: int) -> "Design":
        return self._replace(shuttles=shuttles)

    def fleets(self, equipment: Equipment) -> range:
        """The numbers of shuttles that one of its aisles can work with."""
        return range(1 if equipment.shuttle_lift else self.tiers, self.tiers + 1)

    def slots(self, equipment: Equipment) -> int:
        return self.aisles * self.tiers * self.columns * 2 * equipment.depth

    def parts(self) -> dict[str, int]:
        """How many of each, by the key of its price."""
        tiers = self.aisles * self.tiers
        return {
            "aisle": self.aisles,
            "tier": tiers,
            "tier_column": tiers * self.columns,
            "shuttle": self.aisles * self.shuttles,
        }

    def cost(self, price: Price) -> float:
        counts = self.parts()
        return round(math.fsum(counts[part] * each for part, each in price), 2)

    def aisle(self, equipment: Equipment, number: int = 1) -> ShuttleAisle:
        shape = {"tiers": self.tiers, "columns": self.columns, "shuttles": self.shuttles}
        return ShuttleAisle.model_validate({"id": f"A{number}", **shape, **dict(equipment)})


def racks(brief: Brief) -> Iterator[Design]:
    """For each count of aisles and tiers, the shortest rack that holds the stock, if it fits.

    Each has a shuttle on every tier.
    """
    for aisles in range(1, brief.space.aisles + 1):
        for tiers in range(1, brief.space.tiers + 1):
            one_column = Design(aisles, tiers, 1, tiers)
            columns = math.ceil(brief.need.slots / one_column.slots(brief.equipment))
            if columns <= brief.space.columns:
                yield one_column._replace(columns=columns)
