"""The route that shows alarms, each with its cures as verbs that are nearly ready to post."""

from collections.abc import Iterator
from itertools import islice

from fastapi import APIRouter
from pydantic import BaseModel, Field

from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of
from wcs.control.alarms import CURES
from wcs.control.controller import Controller
from wcs.control.records import Alarm
from wcs.service.service import Service

STOPS_OFFERED = 5

Body = dict[str, str | int | None]


class Cure(BaseModel):
    verb: str
    body: Body = Field(description="Add `by`, and fill in what is null")


class AlarmView(BaseModel):
    id: str
    code: str
    detail: str
    age_s: float
    device: str | None
    load: str | None
    location: str | None
    acknowledged_by: str | None
    cures: list[Cure]


def alarm_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["operating"])

    @router.get("/alarms")
    async def list_alarms(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[AlarmView]:
        controller, now_s = service.controller, service.now_s
        ids, following = page_of(controller.alarms, after, limit)
        views = [alarm_view(controller, controller.alarms[name], now_s) for name in ids]
        return Page(items=views, next=following)

    return router


def alarm_view(controller: Controller, alarm: Alarm, now_s: float) -> AlarmView:
    return AlarmView(
        id=alarm.id,
        code=alarm.code,
        detail=alarm.detail,
        age_s=round(now_s - alarm.since_s, 3),
        device=alarm.device,
        load=alarm.load,
        location=alarm.location,
        acknowledged_by=alarm.acknowledged_by,
        cures=[
            Cure(verb=verb, body=body)
            for verb in CURES.get(alarm.code, ())
            for body in _bodies(controller, alarm, verb)
        ],
    )


def _bodies(controller: Controller, alarm: Alarm, verb: str) -> Iterator[Body]:
    subject = alarm.id.partition(":")[2]
    match verb, alarm.code:
        case "acknowledge", _:
            yield {"target": alarm.id}
        case "correct", "slot_suspect":
            yield {"target": None, "location": subject}  # whichever load is really there
        case "correct", "no_empty_totes":
            yield {"target": None, "location": None, "quantity": 0}  # one that is really empty
        case "cancel", "no_empty_totes":
            yield {"target": None, "of": "order"}
        case "correct", _:
            yield {"target": alarm.load, "location": None}
        case "put-back", "no_room":
            owners = _around(controller, subject.partition(".")[0])
            stopped = (
                stop.target
                for stop in controller.floor.stops.values()
                if stop.how == "out_of_service" and stop.target.partition(".")[0] in owners
            )
            for target in islice(stopped, STOPS_OFFERED):
                yield {"target": target}
        case "restocked", _:
            for line in controller.dispenser_lines.values():
                if restock := line.restocks.open.get(subject):
                    yield {"target": subject, "quantity": restock.quantity}
        case _:
            yield {"target": subject}


def _around(controller: Controller, owner: str) -> set[str]:
    """That piece of equipment, with any whole that it is a part of, and the other parts."""
    wholes = ({t.id, *(part.id for part in t.parts())} for t in controller.site.equipment)
    return next((ids for ids in wholes if owner in ids), {owner})
