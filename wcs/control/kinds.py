"""Builds the controller of each table of the site file. A new kind of equipment is added here."""

from wcs.control.aisle import Aisle
from wcs.control.conveyor.conveyor import Conveyor
from wcs.control.crane_aisle.aisle import CraneAisle
from wcs.control.crane_aisle.mixing_aisle import MixingAisle
from wcs.control.cross_aisle.block import Block
from wcs.control.dispensers.line import Line
from wcs.control.floor import Floor
from wcs.control.rail.rail import Rail
from wcs.control.records import Refill
from wcs.control.replenishment.replenishment import Replenishment
from wcs.control.restoring import Restored
from wcs.control.shuttle_aisle.aisle import ShuttleAisle
from wcs.control.stations.area import PickArea
from wcs.control.work.orders import Orders


def build(floor: Floor, stored: Restored, orders: Orders) -> dict[str, Aisle]:
    """Returns the aisles. What fills orders has entered itself in `orders.areas`."""
    site = floor.site
    aisles: dict[str, Aisle] = {spec.id: ShuttleAisle(floor, spec) for spec in site.shuttle_aisles}
    aisles |= {c.id: (MixingAisle if c.mixing else CraneAisle)(floor, c) for c in site.crane_aisles}
    rail = Rail(floor, site.rail, aisles) if site.rail else None
    if site.conveyor and site.stations:
        joined = {name: aisles[name] for name in site.conveyor.aisles}
        area = PickArea(floor, orders, site.conveyor.id, joined, site.stations)
        if rail and site.decant_stations:
            area.supply = Replenishment(floor, area, rail, stored.of(Refill))
    if not site.decant_stations:  # the site file may have lost them
        floor.alarms.end("no_empty_totes", "site")
    if site.conveyor:
        Conveyor(floor, site.conveyor, aisles)
    for block in site.cross_aisle_blocks:
        aisles |= Block(floor, block, orders).aisles
    for line in site.dispenser_lines:
        Line(floor, line, orders, stored)
    return aisles
