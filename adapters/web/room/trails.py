"""The latest moves of the loads that moved last. They are kept in memory only."""

import time
from collections import OrderedDict

from wcs.inventory.load import Load
from wcs.site.places import Place

LOADS = 20_000
GONE = 2_000  # of those that have left the warehouse
MOVES = 24


Trail = list[tuple[float, str]]  # when, by the wall clock, and where to


class Trails:
    def __init__(self) -> None:
        self._here: OrderedDict[str, Trail] = OrderedDict()
        self._gone: OrderedDict[str, Trail] = OrderedDict()

    def note(self, load: Load, place: Place) -> None:
        trail = self._here.pop(load.id, None) or self._gone.pop(load.id, [])
        trail.append((time.time(), place.name))
        del trail[:-MOVES]
        trails, most = (self._gone, GONE) if place.leaves else (self._here, LOADS)
        trails[load.id] = trail
        if len(trails) > most:
            trails.popitem(last=False)

    def of(self, load: str | None) -> Trail:
        return self._here.get(load or "") or self._gone.get(load or "", [])
