"""What the page shows of aisles, stations, devices and slots."""

from collections import defaultdict
from typing import Any

from adapters.web.stock import slot_view
from wcs.control.controller import Controller
from wcs.control.devices.device import Device
from wcs.control.stations.station import Station
from wcs.inventory.load import Load
from wcs.inventory.tier import Tier
from wcs.site.places import lane_of, slot_name

Json = dict[str, Any]
LINE_SHOWN = 12
# Worst first. A piece of equipment shows the worst condition among its devices.
SEVERITY = (
    "faulted", "in_doubt", "stopped", "silent", "overdue", "manual", "out_of_service", "paused",
    "unheard", "ready",
)  # fmt: skip


def overview(controller: Controller, busy: dict[str, float]) -> Json:
    """Each piece of equipment, and the kind of device that limits the site."""
    owned: defaultdict[str, list[Device]] = defaultdict(list)
    for device in controller.devices.values():
        owned[device.spec.owner].append(device)
    rows = [_row(controller, name, devices, busy) for name, devices in owned.items()]
    return {"equipment": rows, "bottleneck": max(rows, key=lambda row: row["busy"])}


def _row(controller: Controller, name: str, devices: list[Device], busy: dict[str, float]) -> Json:
    shares: defaultdict[str, list[float]] = defaultdict(list)
    for device in devices:
        if device.id in busy:
            shares["shuttles" if device.spec.kind == "shuttle" else device.id].append(
                busy[device.id]
            )
    share, busiest = max((sum(each) / len(each), group) for group, each in shares.items())
    troubled = [device for device in devices if device.condition != "ready"]
    worst = min(troubled, key=lambda device: SEVERITY.index(device.condition), default=None)
    row: Json = {
        "id": name,
        "kind": "conveyor",
        "condition": worst.condition if worst else "ready",
        "device": worst.id if worst else None,
        "working": any(device.record.step for device in devices),
        "busy": round(share, 2),
        "busiest": f"{name} shuttles" if busiest == "shuttles" else busiest,
    }
    if aisle := controller.aisles.get(name):
        waiting = sum([len(tier.wanted) for tier in aisle.rack.tiers])
        fill = round(aisle.rack.occupied / aisle.rack.slots, 2)
        row |= {"kind": aisle.holds, "fill": fill, "in": aisle.view.backlog, "out": waiting}
    elif isinstance(station := controller.floor.equipment[name], Station):
        row |= {"kind": "station", "orders": len(station.view.orders), "in": len(station.queue)}
    else:
        row["in"] = len(controller.inventory.lines["conveyor.loop"])
    return row


def equipment(controller: Controller, name: str) -> Json | None:
    """Its devices and what stands in its lines; for an aisle, its shape and drives too."""
    if name not in controller.floor.equipment:
        return None
    layout, lines = controller.floor.layout, controller.inventory.lines
    table = next(table for table in controller.site.equipment if table.id == name)
    spec = layout.aisles.get(name)
    return {
        "id": name,
        "spec": spec
        and spec.model_dump() | {"elevations": spec.elevations, "heights": spec.heights},
        "devices": [
            _device(controller, d) for d in controller.devices.values() if d.spec.owner == name
        ],
        "lines": {
            place.name: {"count": len(line), "loads": [load.id for load in line[:LINE_SHOWN]]}
            for place in table.places()
            if (line := lines.get(place.name))
        },
    }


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
            "location": step.location,
            "to": to and [to.tier, to.column],
            "start_s": step.start_s,
        },
    }


def device_details(controller: Controller, device: Device) -> Json:
    idle = device.condition == "ready" and not device.record.step and not device.wait
    return _device(controller, device) | {"why": None if idle else device.why().detail}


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


def tier_stamp(tier: Tier) -> object:
    """Cheap to take, and differs whenever the tier's picture would."""
    wanted = [entry.turn for entry in (*tier.wanted, *tier.later.values())]
    return tier.open_depth.tobytes(), tier.occupied, wanted, set(tier.blocked)


def tier_picture(tier: Tier) -> list[str]:
    """A letter a lane, for the front and the deep slots: empty, load, wanted or blocked."""

    def letters(loads: list[Load | None], depth: int) -> str:
        row = ["." if load is None else "w" if load.trip else "o" for load in loads]
        for lane, blocked_depth in tier.blocked:
            if blocked_depth == depth:
                row[lane] = "x"
        return "".join(row)

    return [letters(tier.front, 1), letters(tier.deep, 2)][: tier.depth]


def station(controller: Controller, name: str) -> Json | None:
    if not isinstance(found := controller.floor.equipment.get(name), Station):
        return None
    picker, step = found.picker, found.picker.record.step
    pick = None
    if step and step.op == "take":
        tote = controller.inventory.loads.get(step.load or "")
        pick = {"step": picker.record.seq, "load": step.load, "sku": step.sku, "order": step.order}
        pick |= {"quantity": step.quantity, "in_tote": tote.quantity if tote else None}
    return {
        "id": name,
        "on_screen": found.spec.confirm == "screen",
        "device": picker.id,
        "condition": picker.condition,
        "pick": pick,
        "queue": [{"load": tote.id, "sku": tote.sku} for tote in found.queue],
        "called": len(found.view.called),
        "orders": [{"id": order.id, "left": len(order.needs)} for order in found.view.orders],
    }
