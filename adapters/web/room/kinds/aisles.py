"""An aisle's figures and shape, and the pictures of its tiers."""

from collections.abc import Mapping
from typing import Any

from adapters.web.stock import slot_view
from wcs.control.controller import Controller
from wcs.inventory.load import Load
from wcs.inventory.rack import Rack
from wcs.inventory.tier import Tier
from wcs.site.aisles import Aisle
from wcs.site.places import lane_of, slot_name

Json = dict[str, Any]


def figures(controller: Controller, table: Aisle) -> dict[str, float]:
    aisle = controller.aisles[table.id]
    return {
        "Fill": round(aisle.rack.occupied / aisle.rack.slots, 2),
        "To store": aisle.view.backlog,
        "To fetch": sum([len(tier.wanted) for tier in aisle.rack.tiers]),
    }


def details(controller: Controller, table: Aisle) -> Json:
    return {"spec": table.model_dump() | {"elevations": table.elevations, "heights": table.heights}}


def column(controller: Controller, name: str) -> list[Json] | None:
    """The slots on both sides at the column of the slot `name`."""
    layout = controller.floor.layout
    if (place := layout.find(name)) is None or place.kind != "slot":
        return None
    names = [
        slot_name(place.owner, place.tier, lane_of(place.column, side), depth)
        for side in "LR"
        for depth in range(1, layout.aisles[place.owner].depth + 1)
    ]
    return [slot_view(controller, layout[slot]).model_dump() for slot in names]


def tier_stamp(tier: Tier, rack: Rack) -> object:
    """Cheap to take, and differs whenever the tier's picture would."""
    wanted = [entry.turn for entry in (*tier.wanted, *tier.later.values())]
    return tier.open_depth.tobytes(), tier.occupied, wanted, set(tier.blocked), rack.riders


def tier_picture(tier: Tier, riders: Mapping[str, list[Load]]) -> list[str]:
    """A letter a lane, for the front and the deep slots: empty, load, mixed, wanted or blocked."""

    def letter(load: Load) -> str:
        others = riders.get(load.id)
        if load.trip or (others and any(other.trip for other in others)):
            return "w"
        return "m" if others else "o"

    def letters(loads: list[Load | None], depth: int) -> str:
        row = ["." if load is None else letter(load) for load in loads]
        for lane, blocked_depth in tier.blocked:
            if blocked_depth == depth:
                row[lane] = "x"
        return "".join(row)

    return [letters(tier.front, 1), letters(tier.deep, 2)][: tier.depth]
