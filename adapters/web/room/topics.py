"""What a page can subscribe to. A topic is a kind, and perhaps a slash and a name."""

from itertools import islice
from typing import Any

from adapters.web.alarms import alarm_view
from adapters.web.dispensers import line_view, restock_views
from adapters.web.room import backlog, equipment, replenishment, search
from adapters.web.room.kinds import aisles
from adapters.web.room.shift import Histogram, Shift
from adapters.web.room.trails import Trails
from wcs.control.controller import Controller
from wcs.service.service import Service

# How often each kind is looked at again, in seconds of the wall clock.
PERIODS_S = {
    "equipment": 0.2,
    "part": 0.2,
    "tier": 0.4,
    "alarms": 0.4,
    "device": 0.6,
    "column": 0.6,
    "restocks": 0.6,
    "find": 1.0,
    "backlog": 1.0,
    "replenishment": 1.0,
    "holds": 1.0,
    "overview": 2.0,
    "series": 4.0,
    "journal": 2.0,
}
LISTED = 200


class Topics:
    def __init__(self, service: Service, decisions: Histogram) -> None:
        self._service = service
        self._shift, self._trails = Shift(decisions), Trails()
        self._watched: Controller | None = None
        self._pictures: dict[str, tuple[object, list[str]]] = {}
        service.subscribe(self._shift.count)

    def note(self) -> None:
        """Keep the shift's history, whether or not a page is open. Raises Unavailable."""
        controller = self._service.controller
        if controller is not self._watched:
            self._watched = controller
            controller.floor.on_move.append(self._trails.note)
        self._shift.note(controller, self._service.now_s)

    async def read(self, topic: str) -> Any:
        """None if it names nothing. Raises Unavailable and StoreError."""
        service, controller = self._service, self._service.controller
        kind, _, name = topic.partition("/")
        match kind:
            case "overview":
                busy = self._shift.busy_shares(controller.devices.values(), service.now_s)
                figures = self._shift.figures(controller, service.now_s)
                figures["lines"] = self._lines(controller)
                return figures | equipment.overview(controller, busy)
            case "series":
                return self._shift.series()
            case "backlog":
                return backlog.oldest(controller)
            case "alarms":
                return self._alarms(controller)
            case "journal":
                return [[event.time, event.detail] for event in await service.journal(20)]
            case "equipment":
                return equipment.equipment(controller, name)
            case "part":
                return equipment.part(controller, name)
            case "restocks":
                return restock_views(controller.dispenser_lines.values(), service.now_s)
            case "tier":
                return self._tier(controller, name)
            case "device":
                if (device := controller.devices.get(name)) is None:
                    return None
                busy = self._shift.busy_shares([device], service.now_s)
                return equipment.device_details(controller, device) | {"busy": busy.get(name)}
            case "column":
                return aisles.column(controller, name)
            case "replenishment":
                return replenishment.glance(controller, service.now_s)
            case "holds":
                return replenishment.holds(controller)
            case _:
                return await search.find(service, self._trails, name)

    def _lines(self, controller: Controller) -> list[dict[str, Any]]:
        shares = self._shift.standstill_shares(controller, self._service.now_s)
        return [
            line_view(line).model_dump(exclude={"windows"}) | {"stood_share": shares[name]}
            for name, line in controller.dispenser_lines.items()
        ]

    def _alarms(self, controller: Controller) -> dict[str, Any]:
        alarms, stops = controller.alarms.values(), controller.floor.stops.values()
        newest = islice(reversed(alarms), LISTED)
        return {
            "count": len(alarms),
            # Without their age, so that the topic stays the same while they do.
            "alarms": [
                alarm_view(controller, alarm, 0.0).model_dump(exclude={"age_s"})
                | {"since_s": alarm.since_s}
                for alarm in newest
            ],
            "stops": [[stop.how, stop.target, stop.by] for stop in islice(stops, 5 * LISTED)],
        }

    def _tier(self, controller: Controller, name: str) -> list[str] | None:
        aisle, _, number = name.rpartition(".")
        rack = controller.inventory.racks.get(aisle)
        tier = next((t for t in rack.tiers if str(t.number) == number), None) if rack else None
        if rack is None or tier is None:
            return None
        stamp = aisles.tier_stamp(tier, rack)
        if name not in self._pictures or self._pictures[name][0] != stamp:
            self._pictures[name] = stamp, aisles.tier_picture(tier, controller.inventory.riders)
        return self._pictures[name][1]
