"""Routes that show waves, and what is still to be decanted."""

from collections import Counter

from fastapi import APIRouter
from pydantic import BaseModel, Field

from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of
from wcs.control.controller import Controller
from wcs.control.records import Refill
from wcs.control.replenishment.replenishment import Replenishment
from wcs.service.service import Service


class GatheringView(BaseModel):
    orders: int
    size: int | None = Field(description="It is released at this many orders")
    age_s: float | None = Field(description="Plant seconds since its first order came")
    interval_s: float | None = Field(description="It is released at this age")


class WaveView(BaseModel):
    id: str = Field(description="That of its first order")
    open_orders: int


class WavesView(Page[WaveView]):
    gathering: GatheringView | None = Field(description="Null if the site has no `[waves]`")


class RefillView(BaseModel):
    sku: str
    quantity: int = Field(description="Units that are still to be decanted")
    totes: int = Field(description="That those will fill")
    age_s: float
    pallet: str | None = Field(description="That has been called for it")
    station: str | None = Field(description="That the pallet is called to")


class RefillsView(Page[RefillView]):
    empty_totes: int = Field(description="That can be filled; 0 without decant stations")


def replenishment_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["replenishment"])

    @router.get("/waves")
    async def list_waves(after: After = "", limit: Limit = DEFAULT_LIMIT) -> WavesView:
        """The wave that is gathering, and the released ones that still have open orders."""
        controller = service.controller
        sizes = Counter(order.wave for order in controller.orders.values() if order.wave)
        ids, following = page_of(sizes, after, limit)
        return WavesView(
            gathering=gathering_view(controller, service.now_s),
            items=[WaveView(id=name, open_orders=sizes[name]) for name in ids],
            next=following,
        )

    @router.get("/refills")
    async def list_refills(after: After = "", limit: Limit = DEFAULT_LIMIT) -> RefillsView:
        """Each SKU that is to go from pallets into totes."""
        if (supply := replenishment_of(service.controller)) is None:
            return RefillsView(items=[], next=None, empty_totes=0)
        skus, following = page_of(supply.refills.open, after, limit)
        views = [refill_view(supply, supply.refills.open[sku], service.now_s) for sku in skus]
        return RefillsView(items=views, next=following, empty_totes=len(supply.empties.totes))

    return router


def replenishment_of(controller: Controller) -> Replenishment | None:
    supplies = (getattr(area, "supply", None) for area in controller.order_book.areas.values())
    return next((supply for supply in supplies if isinstance(supply, Replenishment)), None)


def gathering_view(controller: Controller, now_s: float) -> GatheringView | None:
    if (spec := controller.site.waves) is None:
        return None
    orders = controller.order_book.waves.gathering
    first = next(iter(orders.values()), None)
    age_s = round(now_s - first.since_s, 3) if first else None
    return GatheringView(orders=len(orders), size=spec.size, age_s=age_s, interval_s=spec.interval)


def refill_view(supply: Replenishment, refill: Refill, now_s: float) -> RefillView:
    called = ((p.id, s.id) for s in supply.stations for p in s.pallets if p.sku == refill.id)
    pallet, station = next(called, (None, None))
    return RefillView(
        sku=refill.id,
        quantity=refill.units,
        totes=supply.refills.catalogue.of(refill.id).totes_for(refill.units),
        age_s=round(now_s - refill.since_s, 3),
        pallet=pallet,
        station=station,
    )
