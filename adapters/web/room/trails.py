"""The latest moves of the loads that moved last. They are kept in memory only."""

import time
from collections import OrderedDict

from wcs.inventory.load import Load
from wcs.site.places import Place

LOADS = 20_000
MOVES = 24


class Trails:
    def __init__(self) -> None:
        self._moves: OrderedDict[str, list[tuple[float, str]]] = OrderedDict()

    def note(self, load: Load, place: Place) -> None:
        moves = self._moves.setdefault(load.id, [])
        moves.append((time.time(), place.name))
        del moves[:-MOVES]
        self._moves.move_to_end(load.id)
        if len(self._moves) > LOADS:
            self._moves.popitem(last=False)

    def of(self, load: str | None) -> list[tuple[float, str]]:
        """When, by the wall clock, and where to."""
        return self._moves.get(load or "", [])
