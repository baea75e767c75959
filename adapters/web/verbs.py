"""A route for each of the operators' verbs, and the journal of those carried out."""

from typing import Any, get_args

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, ValidationError

from adapters.web.bodies import answered_with, described_as, read_body
from adapters.web.pages import DEFAULT_LIMIT, Limit
from wcs.control.errors import Refusal
from wcs.protocol.events import Event, encode_event
from wcs.protocol.verbs import AnyVerb
from wcs.protocol.work import explain
from wcs.service.recovery import INTERNAL_ERROR
from wcs.service.service import Service

VERBS: tuple[type[AnyVerb], ...] = get_args(AnyVerb)
_EXAMPLES: dict[str, dict[str, Any]] = {
    "correct": {"target": "T9", "location": "A1.3.17.L2"},
    "write-off": {"target": "T9"},
    "cancel": {"target": "t1"},
    "prioritize": {"target": "t1", "priority": 5},
    "confirm": {"target": "S1", "step": 17, "taken": 6},
    "restocked": {"target": "L1-r7", "quantity": 50},
    "recount": {"target": "L1", "sku": "MUG", "quantity": 40, "holder": "channel"},
    "release-wave": {"target": "site"},
    "acknowledge": {"target": "load_rejected:A1.infeed"},
}


class RefusalView(BaseModel):
    reason: str
    detail: str


class JournalView(BaseModel):
    events: list[Event] = Field(description="Newest first")


def verb_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["operating"])
    for model in VERBS:
        _add_verb(router, service, model)

    @router.get("/journal", response_model_exclude_none=True)
    async def read_journal(limit: Limit = DEFAULT_LIMIT) -> JournalView:
        """The latest verbs that were carried out, with who gave them and when."""
        return JournalView(events=await service.journal(limit))

    return router


def _add_verb(router: APIRouter, service: Service, model: type[AnyVerb]) -> None:
    name = model.model_fields["verb"].default
    example = {"by": "ana", "target": "A1.shuttle-1"} | _EXAMPLES.get(name, {})

    @router.post(
        f"/verbs/{name}",
        name=name,
        description=model.__doc__,
        responses={
            200: answered_with(Event, "The event that records it, once committed"),
            404: answered_with(RefusalView, "It names something unknown"),
            409: answered_with(RefusalView, "Refused, as things stand"),
            422: answered_with(RefusalView, "A field is missing or wrong"),
            503: {"description": "Not ready; `detail` says whether it may yet take effect"},
        },
        openapi_extra=described_as([model], example),
    )
    async def operate(request: Request) -> Response:
        try:
            event = await service.operate(model.model_validate_json(await read_body(request)))
        except ValidationError as error:
            return JSONResponse({"reason": "malformed", "detail": explain(error)}, 422)
        except Refusal as refusal:
            body = {"reason": refusal.reason, "detail": refusal.detail}
            return JSONResponse(body, _status(refusal.reason))
        return Response(encode_event(event), media_type="application/json")


def _status(reason: str) -> int:
    if reason == INTERNAL_ERROR:
        return 500
    return 404 if reason.startswith("unknown_") else 409
