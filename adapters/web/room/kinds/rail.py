"""The rail: its stops, with the pallets that wait at each, and its vehicle's drive."""

from typing import Any

from adapters.web.room.kinds.general import line
from wcs.control.controller import Controller
from wcs.site.places import UNLIMITED
from wcs.site.rail import Rail


def figures(controller: Controller, table: Rail) -> dict[str, float]:
    names = ["rail.vehicle", *table.positions(controller.site.decant_stations)]
    return {"Loads": sum([len(controller.inventory.lines[name]) for name in names])}


def details(controller: Controller, table: Rail) -> dict[str, Any]:
    stops = []
    for name, position in table.positions(controller.site.decant_stations).items():
        place = controller.floor.layout[name]
        capacity = None if place.capacity >= UNLIMITED else place.capacity
        stop = {"id": name, "owner": place.owner, "position": position, "capacity": capacity}
        stops.append(stop | line(controller, name))
    return {"stops": stops, "drive": table.vehicle.model_dump()}
