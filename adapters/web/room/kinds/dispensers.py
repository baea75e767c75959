"""A dispenser line: its belt, and its dispensers a section at a time."""

from typing import Any

from adapters.web.dispensers import dispenser_view, line_view
from adapters.web.room.kinds.general import device
from wcs.control.controller import Controller
from wcs.site.dispensers import DispenserLine

Json = dict[str, Any]
SECTION = 200  # dispensers
TROUBLED_SHOWN = 20


def figures(controller: Controller, table: DispenserLine) -> dict[str, float]:
    line = controller.dispenser_lines[table.id]
    return {
        "On the belt": sum([order is not None for order in line.record.windows]),
        "Queued": len(line.outlook.queue),
        "Restocks": len(line.restocks.open),
        "Empty channels": sum([not level.channel for level in line.stock.levels.values()]),
    }


def details(controller: Controller, table: DispenserLine) -> Json:
    """Of its devices, only the belt and those in trouble: a line has up to thousands."""
    line = controller.dispenser_lines[table.id]
    troubled = [it for it in line.dispensers.values() if it.condition != "ready"]
    return line_view(line).model_dump(exclude={"windows"}) | {
        "devices": [device(controller, it) for it in (line.belt, *troubled[:TROUBLED_SHOWN])],
        "dispensers": len(table.skus),
        "section": SECTION,
    }


def section(controller: Controller, table: DispenserLine, number: int) -> Json | None:
    """Its dispensers, and the windows that are passing them."""
    line, needs = controller.dispenser_lines[table.id], controller.order_book.needs
    if not (rows := table.skus[(number - 1) * SECTION : number * SECTION]):
        return None
    shown = [line.dispensers[row.sku] for row in rows]
    orders = line.record.windows
    end = len(orders) if rows[-1] is table.skus[-1] else shown[-1].table.zone + 1
    return {
        "dispensers": [
            dispenser_view(line, it.table.sku).model_dump()
            | {"condition": it.condition, "firing": it.record.step is not None}
            for it in shown
        ],
        "windows": [
            {"zone": zone, "order": order, "left": sum(needs.get(order or "", {}).values())}
            for zone, order in enumerate(orders[shown[0].table.zone : end], shown[0].table.zone)
        ],
        "zones": len(orders),
    }
