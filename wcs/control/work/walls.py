"""Tasks whose load is walled in. In a tier with no free slot, only retrievals make room."""

from collections.abc import Callable
from functools import partial

from wcs.control.floor import Floor
from wcs.control.records import Task
from wcs.control.work.ledger import End
from wcs.control.work.sourcing import is_walled_in
from wcs.inventory.load import Load
from wcs.inventory.tier import Tier
from wcs.site.places import Place


class Walls:
    def __init__(self, floor: Floor, task_for: Callable[[str], Task | None], end: End) -> None:
        """`task_for` gives the task, if any, that needs a load dug out now."""
        self.floor, self._task_for, self._end = floor, task_for, end
        self._minded: set[Task] = set()
        floor.on_move.append(self._moved)

    def look_at(self, load: Load) -> None:
        floor, task = self.floor, self._task_for(load.id)
        if task and task not in self._minded and is_walled_in(floor, load):
            self._minded.add(task)
            floor.at(floor.now_s + floor.site.timing.arrival, partial(self._look_again, task))

    def _tier(self, place: Place) -> Tier:
        return self.floor.inventory.racks[place.owner].tier[place.tier]

    def _moved(self, load: Load, place: Place) -> None:
        """A load that nobody expected may take the slot that a tier keeps for digging."""
        if place.depth and not (tier := self._tier(place)).free:
            for entry in (*tier.wanted, *tier.later.values()):
                self.look_at(entry.load)

    def _look_again(self, task: Task) -> None:
        self._minded.discard(task)
        floor, load = self.floor, self.floor.inventory.loads.get(task.load or "")
        if load is None or self._task_for(load.id) is not task or not is_walled_in(floor, load):
            return
        tier = self._tier(floor.layout[load.location or ""])
        if tier.promised or tier.fetchable(1):
            self.look_at(load)
        else:
            detail = f"The load before {load.location} has had no free slot to go to."
            self._end(task, "failed", "no_room_to_dig", detail)
