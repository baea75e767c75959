"""The route that replays events."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from pydantic_core import to_json

from adapters.web.pages import DEFAULT_LIMIT, Limit
from wcs.protocol.events import Event
from wcs.service.service import Service
from wcs.service.store import EventsGone

MAX_PAGE_BYTES = 4_000_000


class EventPage(BaseModel):
    stream: str
    last_seq: int = Field(description="Of the whole stream")
    events: list[Event]


def event_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["events"])

    @router.get(
        "/events",
        response_model=EventPage,
        responses={410: {"description": "No longer retained; `first_seq` is the oldest that is"}},
    )
    async def replay_events(
        after: Annotated[int, Query(ge=0, lt=2**62)] = 0, limit: Limit = DEFAULT_LIMIT
    ) -> Response:
        """The events that follow seq `after`, exactly as they were published."""
        stream = service.marks.stream
        try:
            events = await service.store.events_after(after, limit)
        except EventsGone as gone:
            return JSONResponse({"detail": str(gone), "first_seq": gone.first_seq}, 410)
        payloads, size = [], 0
        for event in events:
            payloads.append(event.payload)
            if (size := size + len(event.payload)) > MAX_PAGE_BYTES:
                break
        fields = to_json(stream), service.marks.seq, b",".join(payloads)
        body = b'{"stream":%b,"last_seq":%d,"events":[%b]}' % fields
        return Response(body, media_type="application/json")

    return router
