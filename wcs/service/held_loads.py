"""What is on hold, for those who look on."""

from wcs.control.floor import Floor
from wcs.control.records import LotHold
from wcs.inventory.load import Load


def held_by_name(floor: Floor) -> dict[str, Load]:
    return floor.inventory.held


def held_by_lot(floor: Floor, hold: LotHold) -> list[Load]:
    return floor.inventory.of_lot(hold.lot, hold.sku)
