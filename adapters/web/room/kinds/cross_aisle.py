"""A cross-aisle block, a tier at a time, and its pairs of lifts."""

from collections.abc import Iterable
from typing import Any

from adapters.web.room.kinds.general import device, line
from wcs.control.controller import Controller
from wcs.site.cross_aisle import CrossAisleBlock, LiftPair

Json = dict[str, Any]
ENDS = ("in", "out")
LIFTS = ("storage-lift", "retrieval-lift")


def figures(controller: Controller, table: CrossAisleBlock) -> dict[str, float]:
    racks = [controller.inventory.racks[aisle.id] for aisle in table.racks]
    return {
        "Fill": round(sum(rack.occupied for rack in racks) / sum(rack.slots for rack in racks), 2),
        "To store": sum([controller.aisles[aisle.id].view.backlog for aisle in table.racks]),
        "To fetch": sum([len(tier.wanted) for rack in racks for tier in rack.tiers]),
    }


def details(controller: Controller, table: CrossAisleBlock) -> Json:
    return {
        "spec": table.model_dump(exclude={"station"}),
        "aisles": [{"id": aisle.id, "position": aisle.position} for aisle in table.racks],
        "pairs": [_pair(controller, pair) for pair in table.pairs],
        "conditions": [  # by tier: those of its shuttles
            sorted({controller.devices[name].condition for name in _shuttles(table, n)})
            for n in range(1, table.tiers + 1)
        ],
    }


def _shuttles(table: CrossAisleBlock, tier: int) -> list[str]:
    return [f"{table.id}.cross-shuttle-{tier}", *(f"{a.id}.shuttle-{tier}" for a in table.racks)]


def tier(controller: Controller, table: CrossAisleBlock, number: int) -> Json | None:
    """Its shuttles, the lifts that pass it, and what stands in its buffers and on its landings."""
    if number > table.tiers:
        return None
    carriers = _shuttles(table, number) + [f"{p.id}.{lift}" for p in table.pairs for lift in LIFTS]
    buffers = [f"{owner}.{number}.{end}" for owner in table.positions for end in ENDS]
    lines = controller.inventory.lines
    return {
        "devices": [device(controller, controller.devices[name]) for name in carriers],
        "lines": {name: line(controller, name) for name in buffers if lines.get(name)},
    }


def pair_figures(controller: Controller, table: LiftPair) -> dict[str, float]:
    tiers = range(1, table.tiers + 1)
    return {
        "To go up": _totes(controller, [f"{table.id}.in", table.returns]),
        "To go down": _totes(controller, (f"{table.id}.{n}.out" for n in tiers)),
    }


def pair_details(controller: Controller, table: LiftPair) -> Json:
    (block,) = (each for each in controller.site.cross_aisle_blocks if each.id == table.block)
    return _pair(controller, table) | {"spec": block.model_dump(exclude={"station"})}


def _pair(controller: Controller, table: LiftPair) -> Json:
    queue = f"{table.station}.in"
    called = controller.inventory.bound_for[table.station]
    return {
        "id": table.id,
        "position": table.position,
        "station": table.station,
        "figures": pair_figures(controller, table),
        "at_station": _totes(controller, [queue]),
        "called": sum([tote.location != queue for tote in called]),
    }


def _totes(controller: Controller, names: Iterable[str]) -> int:
    lines = controller.inventory.lines
    return sum([len(lines.get(name, ())) for name in names])
