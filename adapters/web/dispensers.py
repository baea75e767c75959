"""Routes that show dispenser lines, and the restocks that they ask people for."""

from collections.abc import Iterable, Iterator

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from adapters.web.waits import WaitView
from wcs.control.controller import Controller
from wcs.control.dispensers.line import Line
from wcs.policies.restocking import Job
from wcs.service.service import Service
from wcs.site.dispensers import SOURCES, DispenserMode, Stage


class DispenserView(BaseModel):
    id: str
    line: str
    sku: str
    mode: DispenserMode
    zone: int = Field(description="Counted from 0, at the start of the belt")
    channel: int = Field(description="Pieces in all its channels")
    capacity: int
    feeder: int
    feeder_capacity: int
    reserve: int | None = Field(description="Null if it is not counted")
    low: list[Stage] = Field(description="What is below its safety stock")


class LineView(BaseModel):
    id: str
    windows: list[str | None] = Field(description="By zone: the order that is passing it")
    on_belt: int
    queued: int = Field(description="Orders that wait for a window")
    waits_for: WaitView | None = Field(description="Null while it runs, or has nothing to do")
    standing_s: float | None = Field(description="How long an empty channel has now stopped it")
    stood_s: float = Field(description="For empty channels, since the store was new")
    restocks: int = Field(description="Open")
    restockers: int


class LinesView(BaseModel):
    items: list[LineView]


class RestockView(BaseModel):
    id: str
    line: str
    sku: str
    stage: Stage = Field(description="What is to be filled")
    quantity: int
    source: str
    location: str
    position_m: float = Field(description="Along the belt")
    pieces: int = Field(description="In `location` now")
    dry_in_s: float = Field(description="Plant seconds until a window would wait for it: a guess")
    stops_line: bool
    overdue: bool
    age_s: float


class RestocksView(BaseModel):
    items: list[RestockView] = Field(description="The most urgent first")


def dispenser_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["dispensers"])

    @router.get("/dispenser-lines")
    async def list_lines() -> LinesView:
        lines = service.controller.dispenser_lines
        return LinesView(items=[line_view(lines[name]) for name in sorted(lines)])

    @router.get("/restocks")
    async def list_restocks(line: str | None = None) -> RestocksView:
        """Those that are open: one for each restocker at most. `verbs/restocked` confirms one."""
        lines = service.controller.dispenser_lines
        if line is not None and line not in lines:
            raise HTTPException(404, f"There is no dispenser line {line!r}.")
        chosen = lines.values() if line is None else [lines[line]]
        return RestocksView(items=restock_views(chosen, service.now_s))

    return router


def line_view(line: Line) -> LineView:
    record, queued = line.record, len(line.outlook.queue)
    wait = line.obstacle()
    if wait is None and queued and not any(record.windows):  # each needs a dispenser that is down
        wait = line.why(line.book.ledger.open[line.outlook.queue[0][1]])
    since_s = record.stopped_since_s
    return LineView(
        id=line.id,
        windows=list(record.windows),
        on_belt=sum([order is not None for order in record.windows]),
        queued=queued,
        waits_for=WaitView(reason=wait.reason, detail=wait.detail) if wait else None,
        standing_s=None if since_s is None else round(line.floor.now_s - since_s, 3),
        stood_s=round(line.standstill.total_s, 3),
        restocks=len(line.restocks.open),
        restockers=line.spec.restockers.people,
    )


def dispensers_of(controller: Controller, sku: str) -> list[DispenserView]:
    lines = controller.dispenser_lines.values()
    return [dispenser_view(line, sku) for line in lines if sku in line.dispensers]


def dispenser_view(line: Line, sku: str) -> DispenserView:
    table, level = line.stock.dispensers[sku], line.stock.levels[sku]
    return DispenserView(
        id=table.id,
        line=line.id,
        sku=sku,
        mode=table.mode,
        zone=table.zone,
        channel=level.channel,
        capacity=table.capacity,
        feeder=level.feeder,
        feeder_capacity=table.feeder_capacity,
        reserve=level.reserve,
        low=sorted(level.low_since_s),
    )


def restock_views(lines: Iterable[Line], now_s: float) -> list[RestockView]:
    views = [view for line in lines for view in _open_restocks(line, now_s)]
    return sorted(views, key=lambda view: (not view.stops_line, view.dry_in_s, -view.age_s))


def _open_restocks(line: Line, now_s: float) -> Iterator[RestockView]:
    stock, stands = line.stock, line.record.stopped_since_s is not None
    for restock in line.restocks.open.values():
        sku, stage = restock.sku, restock.stage
        dry_in_s = line.restocks.view.dry(Job(sku, stage)).in_s
        yield RestockView(
            id=restock.id,
            line=line.id,
            sku=sku,
            stage=stage,
            quantity=restock.quantity,
            source=stock.location(sku, SOURCES[stage]),
            location=stock.location(sku, stage),
            position_m=round(stock.dispensers[sku].position_m, 2),
            pieces=stock.held(sku, stage),
            dry_in_s=round(dry_in_s, 1),
            stops_line=stands and not dry_in_s,
            overdue=f"restock_overdue:{restock.id}" in line.floor.alarms,
            age_s=round(now_s - restock.since_s, 3),
        )
