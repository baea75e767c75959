"""Equipment of any kind, known only by the locations and devices that its table names."""

from typing import Any

from wcs.control.controller import Controller
from wcs.control.devices.device import Device
from wcs.site.table import EquipmentTable

LINE_SHOWN = 12


def figures(controller: Controller, table: EquipmentTable) -> dict[str, float]:
    lines = controller.inventory.lines
    names = [*(place.name for place in table.places()), *(spec.id for spec in table.devices())]
    return {"Loads": sum([len(lines.get(name, ())) for name in names])}


def details(controller: Controller, table: EquipmentTable) -> dict[str, Any]:
    return {}


def device(controller: Controller, device: Device) -> dict[str, Any]:
    step, layout = device.record.step, controller.floor.layout
    to = layout.find(step.location) if step else None
    return {
        "id": device.id,
        "kind": device.spec.kind,
        "condition": device.condition,
        "location": device.place.name,
        "at": None if device.place.kind == "device" else [device.place.tier, device.place.column],
        "loads": [load.id for load in controller.inventory.lines.get(device.id, ())],
        "step": step
        and {
            "op": "reset" if step.resetting else step.op,
            "load": step.load,
            "into": step.into,
            "location": step.location,
            "to": to and [to.tier, to.column],
            "start_s": step.start_s,
        },
    }


def line(controller: Controller, name: str) -> dict[str, Any]:
    loads = controller.inventory.lines.get(name, [])
    return {"count": len(loads), "loads": [load.id for load in loads[:LINE_SHOWN]]}
