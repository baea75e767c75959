"""Pausing, and taking out of service: of the site, equipment, a device, a tier or a slot."""

from typing import Literal

from wcs.control.floor import Floor
from wcs.control.records import Stop

SITE = "site"
How = Literal["paused", "out_of_service"]


def is_stopped(floor: Floor, how: How, *targets: str) -> bool:
    return bool(floor.stops) and any(f"{how}:{target}" in floor.stops for target in targets)


def stop(floor: Floor, how: How, target: str, by: str) -> None:
    if not is_stopped(floor, how, target):
        record = Stop(f"{how}:{target}", how, target, by)
        floor.stops[record.id] = record
        floor.keep(record)
        apply(floor, target)


def lift(floor: Floor, how: How, target: str) -> None:
    if record := floor.stops.pop(f"{how}:{target}", None):
        floor.keep(record, False)
        apply(floor, target)


def apply(floor: Floor, target: str) -> None:
    """Bring what is derived from the stops on `target` up to date."""
    place = floor.layout.find(target)
    if place and place.kind == "slot":
        blocked = is_stopped(floor, "out_of_service", target)
        floor.inventory.racks[place.owner].tier[place.tier].block(place, blocked)
    owner = place.owner if place else target.partition(".")[0]
    parts = [part for part, whole in floor.layout.wholes.items() if whole == target]
    for name in floor.equipment if target == SITE else [owner, *parts]:
        if name in floor.equipment:
            floor.review(name)
