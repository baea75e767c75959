"""The records of a shared pallet: its riders go where it goes, and are lost and found with it."""

from wcs.control import corrections
from wcs.control.errors import Refusal
from wcs.control.floor import Floor
from wcs.inventory.load import Load
from wcs.protocol.verbs import Correct
from wcs.site.places import MISSING, Place


def bring_riders(floor: Floor, load: Load, place: Place) -> None:
    rack = floor.inventory.racks.get(place.owner)
    for rider in list(floor.inventory.riders.get(load.id, ())):
        was = floor.layout[rider.location or MISSING]
        if place.kind == "missing" or not (place.leaves or (rack and rack.shares > 1)):
            corrections.lost(floor, rider, None, f"{rider.id} rode on the pallet of {load.id}.")
        elif was.kind == "missing" or "device" not in (was.kind, place.kind):
            corrections.found(floor, rider.id, place)
        else:
            floor.move(rider, place)


def share(floor: Floor, loads: list[Load]) -> None:
    floor.inventory.share(loads)
    for load in loads:
        floor.keep(load)
    floor.touch(floor.layout[loads[0].location or MISSING])


def correct_onto(floor: Floor, verb: Correct) -> Correct:
    """A correction whose location names another load puts it on that pallet. Returns the rest."""
    inventory = floor.inventory
    host, load = inventory.loads.get(verb.location or ""), inventory.loads.get(verb.target)
    if host is None or floor.layout.find(verb.location) or verb.target in floor.layout.devices:
        return verb
    pallet, place = inventory.pallet_of(host), floor.layout[host.location or MISSING]
    if load not in pallet:
        if place.kind != "slot" or len(pallet) >= inventory.racks[place.owner].shares:
            raise Refusal("slot_taken", f"{host.id} is not in a slot, or its pallet is full.")
        if load and (load.height or 0) > floor.layout.aisles[place.owner].heights[place.tier]:
            raise Refusal("too_tall", f"{load.id} is too tall for {place.name}.")
        if load and (load.id in floor.in_hand or load.id in inventory.riders):
            raise Refusal("in_use", f"A step names {load.id}, or others ride on it.")
        if load is None:
            inventory.add(load := Load(verb.target))
        was = floor.layout[load.location or MISSING]
        floor.review(place.owner if was.kind != "device" else was.owner)
        share(floor, [*pallet, load])
        floor.touch(was)
        corrections.found(floor, load.id, place)
    return verb.model_copy(update={"location": None})
