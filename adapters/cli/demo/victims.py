"""Choosing what to break in the demo, so that it shows at once and harms little else."""

from collections.abc import Collection, Iterable
from itertools import islice

from wcs.control.controller import Controller
from wcs.control.devices.device import Device
from wcs.inventory.load import Load
from wcs.inventory.tier import Tier

COMPARED = 10  # carriers, so that a large site costs no more


def working_carriers(
    controller: Controller, aisle: str | None, kinds: Collection[str], spared: Collection[str]
) -> list[Device]:
    """Those with a step first. `spared` are devices and aisles that are broken already."""
    found = [
        device
        for device in controller.devices.values()
        if device.spec.kind in kinds
        and aisle in (None, device.spec.owner)
        and device.usable
        and device.id not in spared
        and device.spec.owner not in spared
    ]
    return sorted(found, key=lambda device: device.record.step is None)


def spare_load(
    controller: Controller, carriers: Iterable[Device], ordered: Collection[str]
) -> tuple[Device, Load] | None:
    """A load at rest that one of the carriers can reach at once, and that is missed least."""
    inventory = controller.inventory

    def harm(pair: tuple[Device, Load]) -> tuple[bool, bool, bool, bool, int]:
        carrier, sku = pair[0], pair[1].sku or ""
        is_busy, is_crane = carrier.record.step is not None, carrier.spec.kind == "crane"
        return (
            sku in ordered,
            is_crane,
            is_busy,
            pair[1].quantity != 0,
            -len(inventory.by_sku.get(sku, ())),
        )

    pairs = (
        (carrier, load)
        for carrier in islice(reversed(list(carriers)), COMPARED)
        for tier in _tiers(controller, carrier)
        for lane, (front, deep) in enumerate(zip(tier.front, tier.deep, strict=True))
        # Alone in its lane: a suspect slot is closed, and would wall in whatever stood behind it.
        if (load := front or deep) and not (front and deep) and _rests(controller, load)
        if (lane, 1) not in tier.blocked and (lane, 2) not in tier.blocked
    )
    return min(pairs, key=harm, default=None)


def _tiers(controller: Controller, carrier: Device) -> list[Tier]:
    tiers = controller.inventory.racks[carrier.spec.owner].tiers
    return [t for t in tiers if carrier.spec.kind == "crane" or t.number == carrier.place.tier]


def _rests(controller: Controller, load: Load) -> bool:
    return not (load.trip or load.reserved or load.id in controller.floor.in_hand)
