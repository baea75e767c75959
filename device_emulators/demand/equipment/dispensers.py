"""A dispenser line: orders for the SKUs in its table, which is also its opening stock."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import accumulate, count
from random import Random

from device_emulators.demand.racks import Contents
from device_emulators.demand.section import UTILIZATION, Demand, Draw, Fitted, Section, Trade
from device_emulators.demand.slotted import fitted_line
from wcs.protocol.work import MAX_QUANTITY, Line, NewOrder, ReceiveTask, Scheduled
from wcs.site.dispensers import Dispenser, DispenserLine
from wcs.site.site import Site
from wcs.site.stock import StockRow

LINES = (1, 2, 3, 4, 5, 6, 8, 11)
PIECES = {"high_volume": (1, 2, 2, 3, 5, 5, 10), "low_volume": (1, 1, 1, 2, 2, 3)}
SAMPLED_ORDERS = 500


def sections(site: Site) -> list[Section]:
    return [Dispensing(site, (), line) for line in site.dispenser_lines]


@dataclass(frozen=True)
class Dispensing(Section):
    line: DispenserLine

    def made_up(self, draw: Draw, today: date) -> Trade:
        return [], _work(self.line, draw.random)

    def stock_for(self, demand: Demand, goods: Iterator[Contents], draw: Draw) -> list[StockRow]:
        return []

    def fitted_to(self, demand: Demand) -> Fitted:
        lines = self.site.dispenser_lines
        line, rule = fitted_line(self.line, demand.units)
        if rule is None:
            return Fitted(self.site)
        return Fitted(self.site.model_copy(update={"dispenser_lines": (line, *lines[1:])}), rule)


def _work(line: DispenserLine, random: Random) -> Iterator[Scheduled]:
    """What is ordered of a counted reserve is delivered ahead, a feeder's worth at a time."""
    baskets, receipts, now_s = _baskets(line, random), count(1), 0.0
    orders_per_s = UTILIZATION / _order_s(line, [next(baskets) for _ in range(SAMPLED_ORDERS)])
    owed = {each.sku: 0 for each in line.dispensers() if each.reserve is not None}
    for n, basket in enumerate(baskets, 1):
        for each, pieces in basket.items():
            if each.sku in owed:
                owed[each.sku] += pieces
                while owed[each.sku] > 0:
                    delivered = min(each.feeder_capacity, MAX_QUANTITY)
                    owed[each.sku] -= delivered
                    name = f"{line.id}-receipt-{next(receipts)}"
                    task = ReceiveTask(id=name, sku=each.sku, quantity=delivered, line=line.id)
                    yield Scheduled(now_s, task)
        lines = tuple(Line(sku=each.sku, quantity=pieces) for each, pieces in basket.items())
        yield Scheduled(now_s, NewOrder(id=f"{line.id}-order-{n}", lines=lines))
        now_s += random.expovariate(orders_per_s)


def _baskets(line: DispenserLine, random: Random) -> Iterator[dict[Dispenser, int]]:
    """A SKU is as popular as its channels are large."""
    dispensers = line.dispensers()
    popularity = list(accumulate(each.capacity for each in dispensers))
    while True:
        wishes = random.choices(dispensers, cum_weights=popularity, k=random.choice(LINES))
        yield {each: random.choice(PIECES[each.mode]) for each in wishes}


def _order_s(line: DispenserLine, baskets: list[dict[Dispenser, int]]) -> float:
    """What a mean order costs the belt or the restockers, whichever is the busier."""
    walk_m = len(line.windows()) * line.belt.window / 3
    belt_s = restock_s = 0.0
    for basket in baskets:
        belt_s += max(line.window_s, *(each.dispense_s(n) for each, n in basket.items()))
        for each, pieces in basket.items():
            refill = max(1, each.capacity - each.safety_stock)
            restock_s += pieces / refill * line.restock_s("channel", refill, walk_m)
            refill = max(1, each.feeder_capacity - each.feeder_safety_stock)
            restock_s += pieces / refill * line.restock_s("feeder", refill, walk_m)
    return max(belt_s, restock_s / line.restockers.people) / len(baskets)
