"""From the flags of `wcs plan mixed-loading` to a rack and a demand that fit each other."""

import math
from typing import NamedTuple

from adapters.cli.endings import Mistake
from adapters.files.reading import Reading
from adapters.files.sites import load_site
from wcs.planning.mixed_loading.rack import aisle_trips_s, grid_trips
from wcs.planning.mixed_loading.study import own_demand, paper_demands
from wcs.planning.mixed_loading.traffic import CURVES, Traffic
from wcs.site.aisles import CraneAisle

ITEMS, CYCLES, MIXING_TIMES = 100, 50_000, [0.0, 1.0, 2.0]
ITEMS_A_LOCATION = 4 / 3
UNKNOWN_MIXING_S = [15.0, 60.0, 180.0]  # for an aisle that has no station yet
MAX_WORK = 1e10  # locations × cycles × settings; a few minutes


def crane_aisle(site: str | None, name: str | None, reading: Reading) -> CraneAisle | None:
    if site is None:
        if name:
            raise Mistake("--aisle names an aisle of a site: give the site too.")
        return None
    aisles = load_site(site, None, reading).crane_aisles
    if found := [aisle for aisle in aisles if name in (None, aisle.id)]:
        return min(found, key=lambda aisle: aisle.mixing is None)
    cure = f"Choose from {', '.join(a.id for a in aisles)}." if aisles else "Add [[crane_aisles]]."
    raise Mistake(f"{site} has no crane aisle{f' {name!r}' if name else ''}. {cure}")


class Sizes(NamedTuple):
    """The flags of the same names. Those left out follow from the others."""

    items: int | None
    locations: int | None
    cycles: int | None
    warm_up_cycles: int | None
    shares: int | None
    in_stock: float
    mixing_times: list[float] | None


class Question:
    """`skus` has the SKU of each order line; if it is empty, demand is the paper's."""

    def __init__(self, aisle: CraneAisle | None, skus: list[str], sizes: Sizes) -> None:
        items, locations, cycles, warm_up, shares, in_stock, mixing_times = sizes
        if skus and (items or cycles):
            raise Mistake("--orders gives the items and cycles: leave out --items and --cycles.")
        if aisle and locations:
            raise Mistake("The site gives the locations: leave out --locations.")
        self.aisle, self.skus, self.in_stock = aisle, skus, in_stock
        mixing, locations = aisle.mixing if aisle else None, aisle.slots if aisle else locations
        items = len(set(skus)) if skus else items
        self.items = items or (math.ceil(locations * ITEMS_A_LOCATION) if locations else ITEMS)
        self.locations = locations or math.ceil(self.items / ITEMS_A_LOCATION)
        self.cycles = 2 * len(skus) - (warm_up or 0) if skus else cycles or CYCLES
        self.warm_up = (0 if skus else self.cycles // 2) if warm_up is None else warm_up
        self.shares = shares or (mixing.shares if mixing else 2)
        usual = [mixing.handling] if mixing else UNKNOWN_MIXING_S if aisle else MIXING_TIMES
        self.mixing_times = list(dict.fromkeys(mixing_times or usual))
        self._check()
        self.trips = aisle_trips_s(aisle) if aisle else grid_trips(self.locations)

    def _check(self) -> None:
        if self.cycles < 1:
            most = self.cycles + self.warm_up
            raise Mistake(f"--warm-up-cycles: the orders make only {most:,} cycles. Give fewer.")
        if not 0.01 <= self.in_stock <= 0.99:
            raise Mistake("--in-stock: give a share from 0.01 to 0.99, such as 0.5.")
        if not all(0 <= time <= 1e7 for time in self.mixing_times):
            raise Mistake("--mixing-time: give a time from 0 to 10,000,000.")
        if self.items > self.locations * self.shares:
            raise Mistake(
                f"{self.items:,} items do not fit {self.locations:,} locations with {self.shares}"
                " on a pallet. Give more --shares, a larger rack or fewer items."
            )
        settings = len(self.mixing_times) * (1 if self.skus else len(CURVES))
        if (
            max(self.locations, 500) * (self.warm_up + self.cycles + self.items) * settings
            > MAX_WORK
        ):
            raise Mistake(
                f"{settings} runs of {self.cycles:,} cycles in {self.locations:,} locations would"
                " take too long. Give one --mixing-time, fewer cycles or a smaller rack."
            )

    def demands(self, seed: int) -> dict[str, Traffic]:
        if self.skus:
            return {"your orders": own_demand(self.skus, self.in_stock, self.warm_up)}
        return paper_demands(self.items, self.cycles, self.in_stock, self.warm_up, seed)
