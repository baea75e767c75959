"""Equipment of any kind, known only by the locations and devices that its table names."""

from typing import Any

from wcs.control.controller import Controller
from wcs.site.table import EquipmentTable

LINE_SHOWN = 12


def figures(controller: Controller, table: EquipmentTable) -> dict[str, float]:
    lines = controller.inventory.lines
    names = [*(place.name for place in table.places()), *(spec.id for spec in table.devices())]
    return {"Loads": sum([len(lines.get(name, ())) for name in names])}


def details(controller: Controller, table: EquipmentTable) -> dict[str, Any]:
    return {}


def line(controller: Controller, name: str) -> dict[str, Any]:
    loads = controller.inventory.lines.get(name, [])
    return {"count": len(loads), "loads": [load.id for load in loads[:LINE_SHOWN]]}
