"""Replenishment at a glance, and what is on hold. Each list is cut short, and so is its cost."""

from itertools import islice
from typing import Any

from adapters.web.holds import load_hold_view, lot_hold_view
from adapters.web.replenishment import gathering_view, refill_view, replenishment_of
from wcs.control.controller import Controller
from wcs.site.rail import DOCK_OUT

Json = dict[str, Any]
SHOWN = 30


def glance(controller: Controller, now_s: float) -> Json:
    found: Json = {"wave": gathering_view(controller, now_s)}
    if supply := replenishment_of(controller):
        refills, empties = supply.refills, supply.empties
        oldest = islice(refills.open.values(), SHOWN)
        leaving = controller.inventory.bound_for[DOCK_OUT]
        pallets = [
            {"load": x.id, "sku": x.sku, "quantity": x.quantity, "at": x.location, "order": order}
            for x in leaving
            if x.trip and (order := x.trip.order)
        ]
        found |= {
            "refills": {
                "count": len(refills.open),
                "totes": refills.totes,
                "shown": [refill_view(supply, refill, now_s) for refill in oldest],
            },
            "empties": {"count": len(empties.totes), "scarce": empties.are_scarce},
            "pallets": {"count": len(pallets), "shown": pallets[:SHOWN]},
        }
    return found


def holds(controller: Controller) -> Json:
    floor = controller.floor
    lots, loads = floor.lot_holds.values(), floor.inventory.held.values()
    shown = [lot_hold_view(floor, hold) for hold in islice(lots, SHOWN)]
    shown += map(load_hold_view, islice(loads, SHOWN))
    return {"count": len(lots) + len(loads), "shown": shown}
