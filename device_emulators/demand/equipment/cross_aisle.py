"""A cross-aisle block: a shop of its own, picked at the stations below its lifts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import product
from statistics import fmean

from device_emulators.demand.capacity import served_per_s, shuttle_cycle_s, tote_lift_cycle_s
from device_emulators.demand.racks import USUAL_FILL, Contents, room, scatter
from device_emulators.demand.section import UTILIZATION, Demand, Draw, Section, Trade
from device_emulators.demand.shop import LINES_PER_ORDER, UNITS_PER_LINE, Shop
from device_emulators.demand.totes import in_totes
from wcs.site.cross_aisle import CrossAisleBlock
from wcs.site.site import Site
from wcs.site.stock import StockRow


def sections(site: Site) -> list[Section]:
    return [Block(site, block.racks, block) for block in site.cross_aisle_blocks]


@dataclass(frozen=True)
class Block(Section):
    block: CrossAisleBlock

    def made_up(self, draw: Draw, today: date) -> Trade:
        shop = Shop(room(self.aisles, USUAL_FILL), draw.random, f"{self.block.id}-")
        stock = scatter(self.aisles, shop.contents, draw.tote_ids, draw.random)
        homes = [aisle.id for aisle in self.aisles]
        return stock, shop.work(UTILIZATION * _lines_per_s(self.block), draw.tote_ids, homes)

    def stock_for(self, demand: Demand, goods: Iterator[Contents], draw: Draw) -> list[StockRow]:
        return in_totes(self.aisles, f"the aisles of block {self.block.id}", demand, goods, draw)


def _lines_per_s(block: CrossAisleBlock) -> float:
    """Each takes one tote to a station and back, and so crosses its tier twice."""
    drive, ways = block.cross_shuttle, product(block.racks, block.pairs)
    travel_s = fmean(drive.travel_s(abs(aisle.position - pair.position)) for aisle, pair in ways)
    cross_s = 2 * (travel_s + drive.handling)  # it comes empty
    shuttle_s, lift_s = shuttle_cycle_s(block.racks[0]), tote_lift_cycle_s(block.racks[0])
    serve_s = block.station.take_s(round(UNITS_PER_LINE)) + block.divert_handling
    picked = served_per_s(block.station, shuttle_s + cross_s + lift_s, serve_s, LINES_PER_ORDER)
    return min(
        block.aisles * block.tiers / shuttle_s,
        block.tiers / (2 * cross_s),
        block.lifts / max(lift_s, 0.1),
        block.lifts * picked,
    )
