"""Opening stock and endless work for any site."""

import heapq
from collections.abc import Iterator
from datetime import date
from random import Random

from device_emulators.demand.equipment import sections_of
from device_emulators.demand.section import Draw
from wcs.protocol.work import Scheduled
from wcs.site.site import Site
from wcs.site.stock import StockRow


def made_up(
    site: Site, seed: int, today: date | None = None
) -> tuple[list[StockRow], Iterator[Scheduled]]:
    """The work comes in order of time. It neither runs out of stock nor fills the racks."""
    draw = Draw(Random(seed))
    trades = [each.made_up(draw, today or date.today()) for each in sections_of(site)]
    stock = [row for rows, _ in trades for row in rows]
    return stock, heapq.merge(*(work for _, work in trades), key=lambda work: work.at_s)
