"""The route that says why something waits."""

from collections.abc import Iterator
from typing import Literal

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from wcs.control.controller import Controller
from wcs.control.errors import Wait
from wcs.control.records import NEXT_STAGES
from wcs.inventory.load import Load
from wcs.protocol.work import Topic
from wcs.service.service import Service

TOPICS: tuple[Topic, ...] = ("task", "order")


class WaitView(BaseModel):
    reason: str
    detail: str


class Waiter(BaseModel):
    kind: Literal["task", "order", "load", "device"]
    id: str
    state: str = Field(description="Work's stage, a load's location, or a device's condition")
    reason: str | None = Field(None, description="Of work that ended badly, or short")
    waits_for: WaitView | None = Field(description="Null if it has ended, or is at rest")


class WhyView(BaseModel):
    items: list[Waiter] = Field(description="More than one if they share the id")


def wait_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["operating"])

    @router.get("/why/{id:path}")
    async def why(id: str) -> WhyView:
        """What the task, order, load or device with this id waits for."""
        items = []
        for topic in TOPICS:
            if work := await service.find(topic, id):
                wait = wait_view(service.controller.why(work) if NEXT_STAGES[work.stage] else None)
                items.append(
                    Waiter(kind=topic, id=id, state=work.stage, reason=work.reason, waits_for=wait)
                )
        items += _on_the_floor(service.controller, id)
        if not items:
            raise HTTPException(404, f"There is no task, order, load or device {id!r}.")
        return WhyView(items=items)

    return router


def wait_of_load(controller: Controller, load: Load) -> WaitView | None:
    floor = controller.floor
    in_slot = load.location and floor.layout[load.location].kind == "slot"
    if not in_slot or load.trip or load.id in floor.in_hand:
        return wait_view(floor.why(load))
    task = controller.task_book.retrievals.by_load.get(load.id)
    return wait_view(controller.why(task) if task else None)


def _on_the_floor(controller: Controller, name: str) -> Iterator[Waiter]:
    if load := controller.inventory.loads.get(name):
        wait = wait_of_load(controller, load)
        yield Waiter(kind="load", id=name, state=load.location or "announced", waits_for=wait)
    if device := controller.devices.get(name):
        idle = device.condition == "ready" and not (device.record.step or device.wait)
        wait = wait_view(None if idle else device.why())
        yield Waiter(kind="device", id=name, state=device.condition, waits_for=wait)


def wait_view(wait: Wait | None) -> WaitView | None:
    return WaitView(reason=wait.reason, detail=wait.detail) if wait else None
