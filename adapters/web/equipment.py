"""Routes that show devices and alarms."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of
from wcs.service.service import Service


class StepView(BaseModel):
    op: str
    location: str | None
    load: str | None


class DeviceView(BaseModel):
    id: str
    kind: str
    owner: str = Field(description="The aisle, conveyor or station that it belongs to")
    condition: str
    location: str
    step: StepView | None = Field(description="The command in flight")
    busy_s: float = Field(description="Plant seconds in steps, since the controller started")


class AlarmView(BaseModel):
    id: str
    code: str
    detail: str
    age_s: float
    device: str | None
    load: str | None
    location: str | None
    acknowledged_by: str | None


def equipment_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["equipment"])

    @router.get("/devices")
    async def list_devices(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[DeviceView]:
        devices = service.controller.devices
        ids, following = page_of(devices, after, limit)
        views = [
            DeviceView(
                id=device.spec.id,
                kind=device.spec.kind,
                owner=device.spec.owner,
                condition=device.condition,
                location=device.record.location,
                step=StepView(op=step.op, location=step.location, load=step.load)
                if (step := device.record.step)
                else None,
                busy_s=round(device.busy_s, 3),
            )
            for device in map(devices.__getitem__, ids)
        ]
        return Page(items=views, next=following)

    @router.get("/alarms")
    async def list_alarms(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[AlarmView]:
        alarms, now_s = service.controller.alarms, service.now_s
        ids, following = page_of(alarms, after, limit)
        views = [
            AlarmView(
                id=alarm.id,
                code=alarm.code,
                detail=alarm.detail,
                age_s=round(now_s - alarm.since_s, 3),
                device=alarm.device,
                load=alarm.load,
                location=alarm.location,
                acknowledged_by=alarm.acknowledged_by,
            )
            for alarm in map(alarms.__getitem__, ids)
        ]
        return Page(items=views, next=following)

    return router
