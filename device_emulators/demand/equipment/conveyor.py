"""Aisles whose totes a conveyor takes to stations, and the pallets that may feed those totes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from device_emulators.demand.capacity import lines_per_s, pallet_visits_per_s
from device_emulators.demand.pallets import (
    TOTES_PER_PALLET,
    UNITS_PER_TOTE,
    fitting_catalogue,
    on_pallets,
)
from device_emulators.demand.racks import (
    USUAL_FILL,
    Contents,
    picking_aisles,
    rail_aisles,
    room,
    scatter,
)
from device_emulators.demand.section import UTILIZATION, Demand, Draw, Fitted, Section, Trade
from device_emulators.demand.shop import LINES_PER_ORDER, UNITS_PER_LINE, Shop
from device_emulators.demand.totes import in_totes
from device_emulators.demand.wholesaler import Wholesaler
from wcs.site.aisles import ShuttleAisle
from wcs.site.conveyor import Conveyor
from wcs.site.rail import Rail
from wcs.site.site import Site
from wcs.site.stock import StockRow

WORST_CASE_UTILIZATION = 0.8  # if every line needed a pallet out and a tote filled


def sections(site: Site) -> Iterator[Section]:
    if site.conveyor and (aisles := picking_aisles(site)):
        if site.rail and rail_aisles(site):
            yield FedByPallets(site, aisles, site.conveyor, site.rail)
        else:
            yield Picking(site, aisles, site.conveyor)


@dataclass(frozen=True)
class Picking(Section):
    aisles: Sequence[ShuttleAisle]
    conveyor: Conveyor

    @property
    def lines_per_s(self) -> float:
        stations = self.site.stations
        return lines_per_s(self.aisles, self.conveyor, stations, LINES_PER_ORDER, UNITS_PER_LINE)

    def made_up(self, draw: Draw, today: date) -> Trade:
        shop = Shop(room(self.aisles, USUAL_FILL), draw.random)
        stock = scatter(self.aisles, shop.contents, draw.tote_ids, draw.random)
        # Left to itself, the controller might store a new tote where no order reaches it.
        alone = len(self.aisles) == sum(aisle.holds == "tote" for aisle in self.site.aisles)
        homes = [] if alone else [aisle.id for aisle in self.aisles]
        return stock, shop.work(UTILIZATION * self.lines_per_s, draw.tote_ids, homes)

    def stock_for(self, demand: Demand, goods: Iterator[Contents], draw: Draw) -> list[StockRow]:
        named = f"the aisles on the conveyor of {self.site.name!r}"
        return in_totes(self.aisles, named, demand, goods, draw)


@dataclass(frozen=True)
class FedByPallets(Picking):
    rail: Rail

    def made_up(self, draw: Draw, today: date) -> Trade:
        wholesaler = Wholesaler(self.site, today, (draw.tote_ids, draw.pallet_ids), draw.random)
        rate = min(self.lines_per_s / 2, pallet_visits_per_s(rail_aisles(self.site), self.rail))
        return list(wholesaler.stock), wholesaler.work(WORST_CASE_UTILIZATION * rate)

    def stock_for(self, demand: Demand, goods: Iterator[Contents], draw: Draw) -> list[StockRow]:
        ids = draw.tote_ids, draw.pallet_ids
        return on_pallets(self.site, demand.units, goods, ids, draw.random)

    def fitted_to(self, demand: Demand) -> Fitted:
        if "catalogue" in self.site.model_fields_set:
            return Fitted(self.site)
        packing = fitting_catalogue(self.site, demand.units)
        raised = packing.units_per_tote > UNITS_PER_TOTE
        why = f", raised from {UNITS_PER_TOTE} until the pallets fit the racks," if raised else ""
        return Fitted(
            self.site.model_copy(update={"catalogue": packing}),
            f"No catalogue: every SKU has {packing.units_per_tote:,} units a tote{why} and"
            f" {TOTES_PER_PALLET} totes a pallet ({packing.units_per_pallet:,} units). The stock"
            " starts on pallets, and the totes empty. --catalogue gives your own figures.",
        )
