"""The route that lists what is on hold."""

from collections.abc import Callable
from functools import partial

from fastapi import APIRouter
from pydantic import BaseModel, Field

from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of
from wcs.control.floor import Floor
from wcs.control.records import LotHold
from wcs.inventory.load import Load
from wcs.service.service import Service


class Hold(BaseModel):
    """A `release` task with these fields undoes it."""

    load: str | None = None
    lot: str | None = None
    sku: str | None = Field(None, description="Of a lot; null holds that lot of every SKU")


class HoldView(Hold):
    loads: int
    quantity: int


def hold_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["stock"])

    @router.get("/holds")
    async def list_holds(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[HoldView]:
        """Those on loads, then those on lots. A load may count under several."""
        floor = service.controller.floor
        views: dict[str, Callable[[], HoldView]] = {
            f"lot:{hold.id}": partial(lot_hold_view, floor, hold)
            for hold in floor.lot_holds.values()
        }
        views |= {f"load:{k}": partial(load_hold_view, x) for k, x in floor.inventory.held.items()}
        ids, following = page_of(views, after, limit)
        return Page(items=[views[name]() for name in ids], next=following)

    return router


def load_hold_view(load: Load) -> HoldView:
    return HoldView(load=load.id, loads=1, quantity=load.quantity or 0)


def lot_hold_view(floor: Floor, hold: LotHold) -> HoldView:
    loads = floor.inventory.of_lot(hold.lot, hold.sku)
    units = sum([load.quantity or 0 for load in loads])
    return HoldView(lot=hold.lot, sku=hold.sku, loads=len(loads), quantity=units)


def holds_on(floor: Floor, load: Load) -> list[Hold]:
    holds = [Hold(load=load.id)] if load.held else []
    if load.lot is not None and floor.lot_holds:
        skus = dict.fromkeys((None, load.sku))
        holds += [Hold(lot=load.lot, sku=sku) for sku in skus if (load.lot, sku) in floor.lot_holds]
    return holds
