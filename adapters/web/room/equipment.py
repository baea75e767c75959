"""What the page shows of any piece of equipment, and of a device. `kinds/` adds the rest."""

import re
from collections import defaultdict
from typing import Any

from adapters.web.dispensers import dispenser_view
from adapters.web.room.kinds import general
from adapters.web.room.kinds.table import KINDS, kind_of
from wcs.control.controller import Controller
from wcs.control.devices.device import Device
from wcs.control.dispensers.devices import Dispenser
from wcs.site.site import Site
from wcs.site.table import EquipmentTable

Json = dict[str, Any]
# Worst first. A piece of equipment shows the worst condition among its devices.
SEVERITY = (
    "faulted", "in_doubt", "stopped", "silent", "overdue", "manual", "out_of_service", "paused",
    "unheard", "ready",
)  # fmt: skip
FLEETS = {"shuttle": "shuttles", "cross-shuttle": "cross shuttles"}  # they count together


def directory(site: Site) -> list[Json]:
    """In the order of the table of kinds."""
    kinds = [(table, kind_of(table)) for table in site.equipment]
    kinds.sort(key=lambda each: list(KINDS.values()).index(each[1]))
    return [
        {"id": table.id, "title": kind.title, "tab": kind.tab, "view": kind.view}
        | {"parts": [each.id for each in table.parts()]}
        for table, kind in kinds
    ]


def overview(controller: Controller, busy: dict[str, float]) -> Json:
    """Each piece of equipment, and the kind of device that limits the site."""
    owned: defaultdict[str, list[Device]] = defaultdict(list)
    for device in controller.devices.values():
        owned[device.spec.owner].append(device)
    rows = [_row(controller, table, owned[table.id], busy) for table in controller.site.equipment]
    return {"equipment": rows, "bottleneck": max(rows, key=lambda row: row["busy"])}


def _row(
    controller: Controller, table: EquipmentTable, devices: list[Device], busy: dict[str, float]
) -> Json:
    shares: defaultdict[str, list[float]] = defaultdict(list)
    for device in devices:
        if device.id in busy:
            fleet = FLEETS.get(device.spec.kind)
            shares[f"{table.id} {fleet}" if fleet else device.id].append(busy[device.id])
    means = ((sum(each) / len(each), group) for group, each in shares.items())
    share, busiest = max(means, default=(0.0, table.id))
    troubled = [device for device in devices if device.condition != "ready"]
    worst = min(troubled, key=lambda device: SEVERITY.index(device.condition), default=None)
    figures = kind_of(table).figures(controller, table)
    return {
        "id": table.id,
        "condition": worst.condition if worst else "ready",
        "device": worst.id if worst else None,
        "working": any(device.record.step for device in devices),
        "busy": round(share, 2),
        "busiest": busiest,
        "figures": figures,
        "shares": [heading for heading, value in figures.items() if isinstance(value, float)],
    }


def equipment(controller: Controller, name: str) -> Json | None:
    """Its devices, what stands in its lines, and whatever its kind adds."""
    if (table := _table(controller, name)) is None:
        return None
    shown, lines = kind_of(table).details(controller, table), controller.inventory.lines
    if "devices" not in shown:
        own = (device for device in controller.devices.values() if device.spec.owner == name)
        shown["devices"] = [general.device(controller, device) for device in own]
    occupied = (place.name for place in table.places() if lines.get(place.name))
    return {"id": name, "lines": {n: general.line(controller, n) for n in occupied}} | shown


def part(controller: Controller, name: str) -> Json | None:
    """`X.3` is the third part of X, if its kind is shown a part at a time."""
    owner, _, number = name.rpartition(".")
    table = _table(controller, owner)
    if table is None or not re.fullmatch(r"[1-9][0-9]{0,3}", number):
        return None
    read = kind_of(table).part
    return read(controller, table, int(number)) if read else None


def _table(controller: Controller, name: str) -> EquipmentTable | None:
    return next((table for table in controller.site.equipment if table.id == name), None)


def device_details(controller: Controller, device: Device) -> Json:
    idle = device.condition == "ready" and not device.record.step and not device.wait
    shown = general.device(controller, device) | {"why": None if idle else device.why().detail}
    if isinstance(device, Dispenser):
        line = controller.dispenser_lines[device.spec.owner]
        shown["stock"] = dispenser_view(line, device.table.sku)
    return shown
