"""Stored records, sorted by kind and checked against the site file."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeVar

from wcs.control.errors import SiteMismatch
from wcs.control.records import DeviceRecord, Order, Record, Restock
from wcs.inventory.load import Load
from wcs.site.layout import Layout

NAMED = 20
Kind = TypeVar("Kind")


class Restored:
    def __init__(self, records: Iterable[Record]) -> None:
        self._by_kind: defaultdict[type, list[Any]] = defaultdict(list)
        for record in records:
            self._by_kind[type(record)].append(record)

    def of(self, kind: type[Kind]) -> list[Kind]:
        return self._by_kind[kind]

    def check_against(self, layout: Layout) -> None:
        misfits = [why for load in self.of(Load) if (why := _misfit(layout, load))]
        misfits += [
            f"{device.id} was at work, and is gone"
            for device in self.of(DeviceRecord)
            if device.step
            and (
                device.id not in layout.devices
                or not layout.find(device.step.location or device.id)
            )
        ]
        tables = {table.id for table in layout.site.equipment}
        misfits += [
            f"order {order.id} is open at {name}, which is gone"
            for order in self.of(Order)
            for name in (order.station or order.area,)
            if name and name not in tables
        ]
        misfits += self._unslotted(layout)
        if misfits:
            more = f"; and {len(misfits) - NAMED:,} more" if len(misfits) > NAMED else ""
            raise SiteMismatch(
                f"The site file no longer fits the store: {'; '.join(misfits[:NAMED])}{more}."
                " Go back to the earlier site file, and empty those places first."
            )

    def _unslotted(self, layout: Layout) -> list[str]:
        lines = {line.id: line.dispensers() for line in layout.site.dispenser_lines}
        skus = {each.id: each.sku for line in lines.values() for each in line}
        slotted = {(name, each.sku) for name, line in lines.items() for each in line}
        return [
            f"{device.id} was dispensing {step.sku}, and now has {skus[device.id]}"
            for device in self.of(DeviceRecord)
            if (step := device.step) and step.sku and skus.get(device.id, step.sku) != step.sku
        ] + [
            f"restock {restock.id} is open, and {restock.sku} is gone from {restock.line}"
            for restock in self.of(Restock)
            if (restock.line, restock.sku) not in slotted
        ]


def _misfit(layout: Layout, load: Load) -> str | None:
    if load.rides_on and load.aisle in layout.aisles and layout.aisles[load.aisle].shares == 1:
        return f"{load.id} rides on {load.rides_on}, and {load.aisle} has lost its mixing"
    if load.location and (slot := layout.slot(load.location)):
        if load.height and load.height > layout.aisles[slot[0]].heights[slot[1]]:
            return f"{load.location} is too low for {load.id}"
        if not (load.sent_to or load.trip):
            return None
    elif load.location and not layout.find(load.location):
        return f"{load.location} holds {load.id}, and is gone"
    elif load.aisle and (
        load.aisle not in layout.aisles or load.tier > layout.aisles[load.aisle].tiers
    ):
        return f"{load.id} is on its way to a part of {load.aisle} that is gone"
    for name in (load.sent_to, load.trip and load.trip.to):
        if name and not layout.find(name):
            return f"{load.id} is on its way to {name}, which is gone"
    return None
