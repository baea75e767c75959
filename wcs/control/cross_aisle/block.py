"""Placeholder."""

from wcs.control.aisle import Aisle
from wcs.control.floor import Floor
from wcs.control.work.orders import Orders
from wcs.site.cross_aisle import CrossAisleBlock


class Block:
    def __init__(self, floor: Floor, spec: CrossAisleBlock, orders: Orders) -> None:
        self.aisles: dict[str, Aisle] = {}
