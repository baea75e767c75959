"""Routes that show devices, and what is stopped."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of
from wcs.control.stops import How
from wcs.service.service import Service


class StepView(BaseModel):
    op: str
    location: str | None
    load: str | None


class DeviceView(BaseModel):
    id: str
    kind: str
    owner: str = Field(description="The piece of equipment that it belongs to")
    condition: str
    location: str
    step: StepView | None = Field(description="The command in flight")
    busy_s: float = Field(description="Plant seconds in steps, since the controller started")


class StopView(BaseModel):
    id: str
    how: How
    target: str
    by: str = Field(description="The operator, or `wcs` for the controller itself")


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

    @router.get("/stops")
    async def list_stops(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[StopView]:
        """What is paused or out of service."""
        stops = service.controller.floor.stops
        ids, following = page_of(stops, after, limit)
        views = [StopView.model_validate(stops[name], from_attributes=True) for name in ids]
        return Page(items=views, next=following)

    return router
