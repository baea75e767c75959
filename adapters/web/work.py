"""Routes that submit and look up tasks and orders."""

from collections.abc import Mapping
from typing import Any, get_args

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import BaseModel, Field

from adapters.web.bodies import described_as, read_body
from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of
from adapters.web.waits import WaitView, wait_view
from wcs.control.records import NEXT_STAGES, Order, Stage, Task
from wcs.protocol import work
from wcs.protocol.events import Event, LineResult, encode_event
from wcs.protocol.work import Topic, decode_request
from wcs.service.service import Service

# These bodies are read as the broker's messages are, so FastAPI cannot infer their schemas.
BODIES: dict[Topic, tuple[type[BaseModel], ...]] = {
    "task": get_args(work.TaskRequest),
    "order": get_args(work.OrderRequest),
}
_EXAMPLES: dict[Topic, dict[str, Any]] = {
    "task": {"id": "t1", "type": "store", "load": "T9", "sku": "MUG", "quantity": 12},
    "order": {"id": "o1", "lines": [{"sku": "MUG", "quantity": 6}]},
}


class WorkView(BaseModel):
    id: str
    stage: Stage
    request: dict[str, Any]
    priority: int
    reason: str | None = Field(description="Why it failed or was cancelled")
    age_s: float | None = Field(description="Plant seconds since it was accepted, while live")
    waits_for: WaitView | None


class TaskView(WorkView):
    load: str | None
    location: str | None = Field(description="A store's infeed; in the end, where the load went")


class OrderView(WorkView):
    wave: str | None = Field(description="Null until it is released")
    station: str | None
    lines: list[LineResult]


def work_routes(service: Service) -> APIRouter:
    router = APIRouter()
    _add_submit(router, service, "task")
    _add_submit(router, service, "order")

    @router.get("/tasks", tags=["tasks"])
    async def list_live_tasks(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[TaskView]:
        tasks = service.controller.tasks
        ids, following = page_of(tasks, after, limit)
        return Page(items=[task_view(service, tasks[name]) for name in ids], next=following)

    @router.get("/tasks/{id:path}", tags=["tasks"])
    async def get_task(id: str) -> TaskView:
        """A live task and what it waits for, or an ended one while it is retained."""
        if not isinstance(task := await service.find("task", id), Task):
            raise HTTPException(404, f"There is no task {id!r}.")
        return task_view(service, task)

    @router.get("/orders", tags=["orders"])
    async def list_live_orders(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[WorkView]:
        """Without their lines, of which one order may have thousands."""
        orders = service.controller.orders
        ids, following = page_of(orders, after, limit)
        views = [WorkView(**_shared(service, orders[name], omit={"lines"})) for name in ids]
        return Page(items=views, next=following)

    @router.get("/orders/{id:path}", tags=["orders"])
    async def get_order(id: str) -> OrderView:
        """A live order and what it waits for, or an ended one while it is retained."""
        if not isinstance(order := await service.find("order", id), Order):
            raise HTTPException(404, f"There is no order {id!r}.")
        return order_view(service, order)

    return router


def _add_submit(router: APIRouter, service: Service, topic: Topic) -> None:
    @router.post(
        f"/{topic}s",
        name=f"submit_{topic}",
        tags=[f"{topic}s"],
        status_code=202,
        responses={
            202: {"model": Event, "description": "The `accepted` event"},
            422: {"model": Event, "description": "The `rejected` event"},
            413: {"description": "The body is too large"},
            503: {"description": "No answer now; send it again"},
        },
        openapi_extra=described_as(BODIES[topic], _EXAMPLES[topic]),
    )
    async def submit(request: Request) -> Response:
        """Answers once committed. Sending it again gives the same answer, and does nothing."""
        event = await service.submit(decode_request(topic, await read_body(request)))
        status = 202 if event.type.endswith(".accepted") else 422
        return Response(encode_event(event), status, media_type="application/json")


def task_view(service: Service, task: Task) -> TaskView:
    return TaskView(**_shared(service, task), load=task.load, location=task.location)


def order_view(service: Service, order: Order) -> OrderView:
    lines = service.controller.lines(order)
    return OrderView(**_shared(service, order), wave=order.wave, station=order.station, lines=lines)


def _shared(
    service: Service, record: Task | Order, omit: set[str] | None = None
) -> Mapping[str, Any]:
    wait = service.controller.why(record) if NEXT_STAGES[record.stage] else None
    return {
        "id": record.id,
        "stage": record.stage,
        "request": record.request.model_dump(mode="json", exclude_none=True, exclude=omit),
        "priority": record.priority,
        "reason": record.reason,
        "age_s": round(service.now_s - record.since_s, 3) if wait else None,
        "waits_for": wait_view(wait),
    }
