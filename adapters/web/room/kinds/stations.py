"""Pick and decant stations: the step in hand, and the queues behind it."""

from typing import Any, cast

from wcs.control.controller import Controller
from wcs.control.stations.station import Station
from wcs.site.rail import DecantStation
from wcs.site.stations import PickStation, Workstation

Json = dict[str, Any]


def pick_figures(controller: Controller, table: PickStation) -> dict[str, float]:
    station = cast(Station, controller.floor.equipment[table.id])
    return {"Orders": len(station.view.orders), "Totes": len(station.queue)}


def decant_figures(controller: Controller, table: DecantStation) -> dict[str, float]:
    lines = controller.inventory.lines
    return {"Totes": len(lines[table.queue]), "Pallets": len(lines[table.pallet_queue])}


def pick(controller: Controller, table: PickStation) -> Json:
    orders = cast(Station, controller.floor.equipment[table.id]).view.orders
    return _screen(controller, table) | {
        "totes": _queue(controller, table.queue, table.id),
        "orders": [{"id": order.id, "left": len(order.needs)} for order in orders],
    }


def decant(controller: Controller, table: DecantStation) -> Json:
    return _screen(controller, table) | {
        "totes": _queue(controller, table.queue, table.id),
        "pallets": _queue(controller, table.pallet_queue, table.pallet_queue),
    }


def _screen(controller: Controller, table: Workstation) -> Json:
    picker, shown = controller.devices[f"{table.id}.station"], None
    if (step := picker.record.step) and step.op != "reset":
        load = controller.inventory.loads.get(step.load or "")
        shown = {
            "seq": picker.record.seq,
            "op": step.op,
            "load": step.load,
            "sku": step.sku,
            "lot": load.lot if load else None,
            "quantity": step.quantity,
            "order": step.order,
            "into": step.into,
            "holds": load.quantity if load and step.op != "count" else None,  # a count is blind
        }
    return {
        "on_screen": table.confirm == "screen",
        "device": picker.id,
        "condition": picker.condition,
        "step": shown,
    }


def _queue(controller: Controller, line: str, destination: str) -> Json:
    """Those that stand in it, and then those that have been called to it."""
    here = controller.inventory.lines[line]
    coming = [x for x in controller.inventory.bound_for[destination] if x.location != line]
    return {
        "here": [{"load": load.id, "sku": load.sku} for load in here],
        "coming": [{"load": load.id, "sku": load.sku, "at": load.location} for load in coming],
    }
