"""What is on hold, for those who look on. The controller itself only asks load by load."""

from wcs.control.floor import Floor
from wcs.control.records import LotHold
from wcs.inventory.load import Load


class _Index:
    """Read from the records once, and then kept by each change."""

    def __init__(self, floor: Floor) -> None:
        self._loads = floor.inventory.loads
        self.held = {load.id: load for load in self._loads.values() if load.held}
        floor.on_stock.append(self)

    def __call__(self, load: Load) -> None:
        if load.held and load.id in self._loads:
            self.held[load.id] = load
        elif self.held:
            self.held.pop(load.id, None)


def held_by_name(floor: Floor) -> dict[str, Load]:
    """The loads that are on hold themselves, whatever their lot is."""
    index = next((each for each in floor.on_stock if isinstance(each, _Index)), None)
    return (index or _Index(floor)).held


def held_by_lot(floor: Floor, hold: LotHold) -> list[Load]:
    loads = floor.inventory.by_lot.get(hold.lot, {}).values()
    return [load for load in loads if hold.sku in (None, load.sku)]
