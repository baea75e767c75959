"""Changes to the stock that nobody asked for. The warehouse management system hears of each."""

from wcs.control.floor import Floor
from wcs.inventory.load import Load
from wcs.protocol.events import Event
from wcs.site.places import MISSING, Place


def adjusted(floor: Floor, load: Load, location: str | None, reason: str, detail: str) -> Event:
    """The caller may add to the event."""
    event = Event("stock.adjusted", load=load.id, location=location, reason=reason, detail=detail)
    event.sku, event.quantity = load.sku, load.quantity
    event.lot, event.expires = load.lot, load.expires
    floor.tell(event)
    return event


def _move(floor: Floor, load: Load, place: Place) -> None:
    """No step has ended, so a carrier that gains or loses the load must be told."""
    for end in (floor.layout[load.location or MISSING], place):
        if end.kind == "device":
            floor.alarms.end("no_room", end.name)
            floor.review(end.owner)
    floor.move(load, place)


def found(floor: Floor, name: str, place: Place) -> Load:
    """A load has turned up where its record, if it has one, did not put it."""
    if (load := floor.inventory.loads.get(name)) is None:
        floor.inventory.add(load := Load(name))
    recorded = f"its record said {load.location}" if load.location else "it had no place on record"
    adjusted(floor, load, place.name, "found", f"{name} is at {place.name}; {recorded}.")
    floor.alarms.end("load_missing", name)
    if load.trip and load.trip.returns:
        floor.set_trip(load, None)  # its station calls for the SKU afresh
    _move(floor, load, place)
    floor.stock_changed(load)
    return load


def lost(floor: Floor, load: Load, witness: str | None, detail: str) -> None:
    """The record stays, at the location `missing`, until it is found or written off."""
    adjusted(floor, load, MISSING, "missing", detail)
    floor.alarms.sound(
        "load_missing", load.id, detail, device=witness, load=load.id, location=load.location
    )
    _move(floor, load, floor.layout[MISSING])
    floor.set_trip(load, None)
    floor.stock_changed(load)


def recount(floor: Floor, load: Load, sku: str | None, quantity: int | None, reason: str) -> None:
    was = f"{load.quantity} of {load.sku}"
    floor.stock_changed(load)
    if sku is not None:
        floor.inventory.relabel(load, sku, load.lot, load.expires)
    if quantity is not None:
        load.quantity = quantity
    floor.keep(load)
    detail = f"{load.id} holds {load.quantity} of {load.sku}; its record said {was}."
    adjusted(floor, load, load.location, reason, detail)
    floor.stock_changed(load)
