"""An uploaded order file as its reader gives it, and the preview of it."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from heapq import nlargest
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import from_json

from wcs.protocol.work import Malformed, NewOrder, Request, Scheduled, read_request
from wcs.service.service import Service

FIRST_ORDERS = 8
FIRST_LINES = 4
SHORT_SKUS = 20
SKUS_A_TURN = 200  # then the devices have theirs

Choice = Annotated[str | None, Field(min_length=1, max_length=200)]


class ReadOptions(BaseModel):
    """The flags for order files, and a name for the file in messages."""

    model_config = ConfigDict(extra="forbid")

    name: Annotated[str, Field(min_length=1, max_length=255)] = "The file"
    order_column: Choice = None
    sku_column: Choice = None
    quantity_column: Choice = None
    time_column: Choice = None
    date_order: Literal["day-first", "month-first"] | None = None
    encoding: Choice = None
    sheet: Choice = None


class Unreadable(Exception):
    """`asks` names the options that would settle it, and `choices` what they could be."""

    def __init__(
        self,
        detail: str,
        asks: Sequence[str] = (),
        choices: Mapping[str, list[str]] | None = None,
    ) -> None:
        super().__init__(detail)
        choices = choices or {"columns": [], "sheets": []}
        self.body = {"detail": detail, "asks": asks, "choices": choices}


@dataclass(frozen=True, slots=True)
class Upload:
    orders: list[bytes]  # each `[due_s, request]`, left encoded to spare the garbage collector
    lines_read: int
    skipped: dict[str, int]
    columns: dict[str, str]
    times: str
    code_page: str | None
    demand: dict[str, int]  # units, by SKU
    choices: dict[str, list[str]]


Reader = Callable[[bytes, str, ReadOptions], Awaitable[Upload]]  # raises Unreadable


def request_of(order: bytes, start: datetime, speed: float) -> Request | Malformed:
    due_s, fields = from_json(order)
    request = read_request("order", fields)
    if isinstance(request, Malformed):
        return request
    return Scheduled(0.0, request, due_s).dated(start, speed)


async def preview(service: Service, upload: Upload) -> dict[str, Any]:
    short = await _shortages(service, upload.demand)
    worst = nlargest(SHORT_SKUS, short, key=lambda row: row[1] - row[2])
    return {
        "orders": len(upload.orders),
        "lines_read": upload.lines_read,
        "lines_skipped": sum(upload.skipped.values()),
        "skipped": upload.skipped,
        "units_ordered": sum(upload.demand.values()),
        "skus": len(upload.demand),
        "columns": upload.columns,
        "times": upload.times,
        "code_page": upload.code_page,
        "choices": upload.choices,
        "first": [_brief(order) for order in upload.orders[:FIRST_ORDERS]],
        "short_skus": len(short),
        "short": [dict(zip(("sku", "ordered", "in_stock"), row, strict=True)) for row in worst],
    }


def _brief(order: bytes) -> dict[str, Any]:
    request = request_of(order, datetime.now(UTC), 1.0)
    lines = request.lines if isinstance(request, NewOrder) else ()
    shown = [line.model_dump() for line in lines[:FIRST_LINES]]
    return {"id": request.id, "line_count": len(lines), "lines": shown}


async def _shortages(service: Service, demand: Mapping[str, int]) -> list[tuple[str, int, int]]:
    """Against the stock that can reach a station."""
    short = []
    for n, (sku, ordered) in enumerate(demand.items()):
        if n % SKUS_A_TURN == 0:
            await asyncio.sleep(0)
        areas = service.controller.order_book.areas.values()
        if (held := sum([area.stocked(sku) for area in areas])) < ordered:
            short.append((sku, ordered, held))
    return short
