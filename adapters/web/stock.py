"""Routes that say where loads are, and how much there is of each SKU."""

import asyncio
from collections.abc import Iterable

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of
from wcs.inventory.load import Load
from wcs.service.service import Service
from wcs.site.places import MISSING

LOADS_A_TURN = 5000  # summed before the devices get their turn


class LoadView(BaseModel):
    id: str
    location: str | None = Field(description="Null until it has come to its infeed")
    sku: str | None
    quantity: int | None
    height: float | None
    lot: str | None
    expires: str | None
    reserved: bool = Field(description="For a retrieval task")
    bound_for: str | None


class StockView(BaseModel):
    """What is in the warehouse: loads that are missing, or have yet to come, do not count."""

    sku: str
    loads: int
    quantity: int
    reserved: int = Field(description="The part of `quantity` that retrieval tasks will take")


class SkuView(StockView, Page[LoadView]):
    pass


def stock_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["stock"])

    @router.get("/loads/{id:path}")
    async def get_load(id: str) -> LoadView:
        if (load := service.controller.inventory.loads.get(id)) is None:
            raise HTTPException(404, f"There is no load {id!r} in the warehouse.")
        return _load_view(load)

    @router.get("/stock")
    async def list_stock(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[StockView]:
        by_sku = service.controller.inventory.by_sku
        skus, following = page_of(by_sku, after, limit)
        views, summed = [], 0
        for sku in skus:
            if loads := by_sku.get(sku):
                views.append(_stock_view(sku, loads.values()))
                if (summed := summed + len(loads)) > LOADS_A_TURN:
                    summed = 0
                    await asyncio.sleep(0)
        return Page(items=views, next=following)

    @router.get("/stock/{sku:path}")
    async def get_sku(sku: str, after: After = "", limit: Limit = DEFAULT_LIMIT) -> SkuView:
        """One SKU's totals, and a page of its loads."""
        loads = service.controller.inventory.by_sku.get(sku, {})
        ids, following = page_of(loads, after, limit)
        totals = _stock_view(sku, loads.values()).model_dump()
        return SkuView(**totals, items=[_load_view(loads[name]) for name in ids], next=following)

    return router


def _load_view(load: Load) -> LoadView:
    return LoadView(
        id=load.id,
        location=load.location,
        sku=load.sku,
        quantity=load.quantity,
        height=load.height,
        lot=load.lot,
        expires=load.expires,
        reserved=load.reserved,
        bound_for=load.trip.to if load.trip else None,
    )


def _stock_view(sku: str, loads: Iterable[Load]) -> StockView:
    here = [load for load in loads if load.location not in (None, MISSING)]
    return StockView(
        sku=sku,
        loads=len(here),
        quantity=sum(load.quantity or 0 for load in here),
        reserved=sum(load.quantity or 0 for load in here if load.reserved),
    )
