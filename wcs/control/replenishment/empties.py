"""The empty totes of a pick area. Each holds a slot, so they are its free room."""

from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.control.work import sourcing
from wcs.inventory.load import Load

KEPT_SHARE = 0.03  # of the slots: the last empty totes go only to orders that are open


class Empties:
    def __init__(self, floor: Floor, aisles: dict[str, Aisle]) -> None:
        self.floor, self.aisles = floor, aisles
        self._kept = max(1, KEPT_SHARE * sum([aisle.rack.slots for aisle in aisles.values()]))
        self.totes = {load: None for load in floor.inventory.loads.values() if self.is_one(load)}

    def is_one(self, tote: Load) -> bool:
        free = not tote.reserved and not tote.held and tote.location is not None
        return tote.quantity == 0 and tote.aisle in self.aisles and free

    def sort(self, load: Load) -> bool:
        """Whether it is an empty tote, or was one."""
        if self.is_one(load):
            self.totes[load] = None
            return True
        return self.totes.pop(load, False) is None

    @property
    def are_scarce(self) -> bool:
        return len(self.totes) <= self._kept

    def nearest(self) -> Load | None:
        return sourcing.cheapest(self.floor, self.aisles, self.totes)
