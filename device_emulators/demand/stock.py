"""Opening stock that can fill a given list of orders."""

from collections.abc import Sequence
from random import Random

from device_emulators.demand.equipment import sections_of
from device_emulators.demand.racks import fillers
from device_emulators.demand.section import Demand, Draw, Fitted
from wcs.protocol.work import Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow


def fitted_to(site: Site, orders: Sequence[Scheduled]) -> Fitted:
    """The site itself, unless its tables must change to take these SKUs. Raises ValueError."""
    filling = next((each for each in sections_of(site) if each.fills_orders), None)
    return filling.fitted_to(Demand.of(orders)) if filling else Fitted(site)


def stock_for(site: Site, orders: Sequence[Scheduled], seed: int) -> list[StockRow]:
    """Raises ValueError if the site cannot hold it."""
    draw, demand, sections = Draw(Random(seed)), Demand.of(orders), sections_of(site)
    filling = next((each for each in sections if each.fills_orders), None)
    if demand.units and filling is None:
        raise ValueError(
            f"the site {site.name!r} has no pick stations, so it cannot fill orders:"
            " add a [conveyor] and [[stations]]"
        )
    goods = (each for each in fillers("FILL-", draw.random) if each[0] not in demand.units)
    return [
        row
        for each in sections
        for row in each.stock_for(demand if each is filling else Demand(), goods, draw)
    ]
