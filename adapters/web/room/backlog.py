"""The open tasks and orders that have waited longest."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from wcs.control.controller import Controller
from wcs.control.records import Order, Task
from wcs.protocol.work import NewOrder

SHOWN = 30


def oldest(controller: Controller) -> dict[str, Any]:
    return {
        "tasks": _oldest(controller, controller.tasks),
        "orders": _oldest(controller, controller.orders),
    }


def _oldest(controller: Controller, ledger: Mapping[str, Task | Order]) -> dict[str, Any]:
    """A ledger is in order of acceptance, so the cost does not grow with it."""
    shown = [_row(controller, work) for work in islice(ledger.values(), SHOWN)]
    return {"count": len(ledger), "shown": shown}


def _row(controller: Controller, work: Task | Order) -> dict[str, Any]:
    return {
        "id": work.id,
        "type": work.request.type,
        "since_s": work.since_s,
        "load": work.load if isinstance(work, Task) else None,
        "lines": len(work.request.lines) if isinstance(work.request, NewOrder) else None,
        "waits_for": controller.why(work).detail,
    }
