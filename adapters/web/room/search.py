"""Whatever has a given id: where it is, what has happened to it, and what it waits for."""

from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from adapters.web.dispensers import DispenserView, dispensers_of, restock_views
from adapters.web.holds import Hold
from adapters.web.replenishment import replenishment_of
from adapters.web.room.trails import Trails
from adapters.web.stock import load_details, load_view, stock_view
from adapters.web.work import order_view, task_view
from wcs.control.controller import Controller
from wcs.control.records import Order, Task
from wcs.inventory.load import Load
from wcs.protocol.events import decode_event
from wcs.protocol.work import Topic
from wcs.service.service import Service

Json = dict[str, Any]
SHOWN = 200


async def find(service: Service, trails: Trails, name: str) -> Json:
    controller = service.controller
    found: Json = {}
    if load := controller.inventory.loads.get(name):
        book = controller.task_book
        kinds = book.stores, book.retrievals, book.counts
        tasks = [kind.by_load[name].id for kind in kinds if name in kind.by_load]
        aisle = controller.aisles.get(load.aisle or "")
        found["load"] = load_details(controller, load).model_dump() | {
            "tasks": tasks,
            "shares_with": [x.id for x in controller.inventory.pallet_of(load) if x is not load],
            "countable": bool(aisle and aisle.counted_at),
        }
    if load or trails.of(name):
        found["load_timeline"] = _moves(trails, name)
    dispensers = dispensers_of(controller, name)
    if (loads := controller.inventory.by_sku.get(name, {})) or dispensers:
        supply = replenishment_of(controller)
        to_decant = supply.refills.units(name) if supply else 0
        found["sku"] = _stock(controller, name, loads.values(), dispensers)
        found["sku"]["to_decant"] = to_decant
    holds = [Hold(lot=lot, sku=sku) for lot, sku in controller.floor.lot_holds if lot == name]
    if (loads := controller.inventory.by_lot.get(name, {})) or holds:
        found["lot"] = _stock(controller, name, loads.values()) | {"holds": holds}
    if isinstance(task := await service.find("task", name), Task):
        timeline = await _events(service, "task", name)
        first = timeline[0][0] if timeline else 0.0
        last = timeline[-1][0] + 0.1 if len(timeline) > 1 else float("inf")
        moves = [move for move in _moves(trails, task.load) if first <= move[0] <= last]
        timeline[1:1] = moves
        found["task"] = task_view(service, task).model_dump() | {"timeline": timeline}
    if isinstance(order := await service.find("order", name), Order):
        view = order_view(service, order).model_dump(exclude={"request"})
        view["line_count"], view["lines"] = len(view["lines"]), view["lines"][:SHOWN]
        view["line"] = order.area if order.area in controller.dispenser_lines else None
        found["order"] = view | {"timeline": await _events(service, "order", name)}
    for line in controller.dispenser_lines.values():
        if name in line.restocks.open:
            (found["restock"],) = (x for x in restock_views([line], service.now_s) if x.id == name)
    if place := controller.floor.layout.find(name):
        found["place"] = {"kind": place.kind, "owner": place.owner}
    elif name in controller.floor.equipment:
        found["place"] = {"kind": "equipment", "owner": name}
    return found


def _stock(
    controller: Controller,
    name: str,
    loads: Collection[Load],
    dispensers: Sequence[DispenserView] = (),
) -> Json:
    shown = [load_view(controller.floor, load) for load in islice(loads, SHOWN)]
    return stock_view(controller.floor, name, loads, dispensers).model_dump() | {"shown": shown}


def _moves(trails: Trails, load: str | None) -> list[tuple[float, str]]:
    return [(unix_s, f"At {location}") for unix_s, location in trails.of(load)]


async def _events(service: Service, topic: Topic, name: str) -> list[tuple[float, str]]:
    timeline = []
    for stored in await service.store.events_of((topic, name)):
        event = decode_event(stored.payload)
        words = [event.type.partition(".")[2].capitalize(), event.by and f"by {event.by}"]
        text = " ".join(filter(None, words)) + (f": {event.detail}" if event.detail else "")
        timeline.append((datetime.fromisoformat(event.time).timestamp(), text))
    return timeline
