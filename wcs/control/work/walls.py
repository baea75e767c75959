"""Wanted loads that are walled in. In a tier with no free slot, only retrievals make room."""

from collections.abc import Callable
from functools import partial

from wcs.control.floor import Floor
from wcs.control.work.sourcing import is_walled_in
from wcs.inventory.load import Load
from wcs.inventory.tier import Tier
from wcs.site.places import Place


class Walls:
    def __init__(self, floor: Floor, give_up: Callable[[Load, str], None]) -> None:
        self.floor, self._give_up = floor, give_up
        self._minded: set[Load] = set()
        floor.on_move.append(self._moved)

    def look_at(self, load: Load) -> None:
        floor = self.floor
        if load.trip and load not in self._minded and is_walled_in(floor, load):
            self._minded.add(load)
            floor.at(floor.now_s + floor.site.timing.arrival, partial(self._look_again, load))

    def _tier(self, place: Place) -> Tier:
        return self.floor.inventory.racks[place.owner].tier[place.tier]

    def _moved(self, load: Load, place: Place) -> None:
        """A load that nobody expected may take the slot that a tier keeps for digging."""
        if place.depth and not (tier := self._tier(place)).free:
            for entry in (*tier.wanted, *tier.later.values()):
                self.look_at(entry.load)

    def _look_again(self, load: Load) -> None:
        self._minded.discard(load)
        if not load.trip or not is_walled_in(self.floor, load):
            return
        tier = self._tier(self.floor.layout[load.location or ""])
        if tier.promised or tier.fetchable(1):
            self.look_at(load)
        else:
            self._give_up(load, f"The load before {load.location} has had no free slot to go to.")
