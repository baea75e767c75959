"""Placeholder."""

from wcs.control.floor import Floor
from wcs.control.restoring import Restored
from wcs.control.work.orders import Orders
from wcs.site.dispensers import DispenserLine


class Line:
    def __init__(self, floor: Floor, spec: DispenserLine, orders: Orders, stored: Restored) -> None:
        pass
