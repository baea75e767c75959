"""What the page shows of any piece of equipment, and of a device. `kinds/` adds the rest."""

from collections import defaultdict
from typing import Any

from adapters.web.room.kinds.general import line
from adapters.web.room.kinds.table import KINDS, kind_of
from wcs.control.controller import Controller
from wcs.control.devices.device import Device
from wcs.site.site import Site
from wcs.site.table import EquipmentTable

Json = dict[str, Any]
# Worst first. A piece of equipment shows the worst condition among its devices.
SEVERITY = (
    "faulted", "in_doubt", "stopped", "silent", "overdue", "manual", "out_of_service", "paused",
    "unheard", "ready",
)  # fmt: skip


def directory(site: Site) -> list[Json]:
    """In the order of the table of kinds."""
    kinds = [(table.id, kind_of(table)) for table in site.equipment]
    kinds.sort(key=lambda each: list(KINDS.values()).index(each[1]))
    return [{"id": name, "title": k.title, "tab": k.tab, "view": k.view} for name, k in kinds]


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
            group = f"{table.id} shuttles" if device.spec.kind == "shuttle" else device.id
            shares[group].append(busy[device.id])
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
    if (table := next((t for t in controller.site.equipment if t.id == name), None)) is None:
        return None
    devices, lines = controller.devices.values(), controller.inventory.lines
    return {
        "id": name,
        "devices": [_device(controller, d) for d in devices if d.spec.owner == name],
        "lines": {p.name: line(controller, p.name) for p in table.places() if lines.get(p.name)},
    } | kind_of(table).details(controller, table)


def _device(controller: Controller, device: Device) -> Json:
    step, layout = device.record.step, controller.floor.layout
    to = layout.find(step.location) if step else None
    return {
        "id": device.id,
        "kind": device.spec.kind,
        "condition": device.condition,
        "location": device.place.name,
        "at": None if device.place.kind == "device" else [device.place.tier, device.place.column],
        "loads": [load.id for load in controller.inventory.lines.get(device.id, ())],
        "step": step
        and {
            "op": "reset" if step.resetting else step.op,
            "load": step.load,
            "into": step.into,
            "location": step.location,
            "to": to and [to.tier, to.column],
            "start_s": step.start_s,
        },
    }


def device_details(controller: Controller, device: Device) -> Json:
    idle = device.condition == "ready" and not device.record.step and not device.wait
    return _device(controller, device) | {"why": None if idle else device.why().detail}
