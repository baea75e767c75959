"""Routes that say where loads are, what a slot holds, and how much there is of each SKU."""

import asyncio
from collections.abc import Iterable, Sequence
from itertools import chain

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from adapters.web.dispensers import DispenserView, dispensers_of
from adapters.web.holds import Hold, holds_on
from adapters.web.pages import DEFAULT_LIMIT, After, Limit, Page, page_of, page_of_many
from adapters.web.waits import WaitView, wait_of_load
from wcs.control.controller import Controller
from wcs.control.floor import Floor
from wcs.control.stops import SITE
from wcs.inventory.load import Load, expiry_unix_s
from wcs.service.service import Service
from wcs.site.layout import UnknownLocation
from wcs.site.places import MISSING, Place, slot_name

LOADS_A_TURN = 5000  # summed before the devices get their turn


class LoadView(BaseModel):
    id: str
    location: str | None = Field(description="Null until it has come to its infeed")
    sku: str | None
    quantity: int | None
    height: float | None
    lot: str | None
    expires: str | None
    expired: bool
    held: bool = Field(description="It is on hold, or its lot is")
    holds: list[Hold]
    reserved: bool = Field(description="To leave whole, for a retrieval task or an order")
    bound_for: str | None
    rides_on: str | None = Field(description="The load whose pallet it shares")
    riders: list[str] = Field(description="The loads that share its pallet")


class LoadDetails(LoadView):
    waits_for: WaitView | None = Field(description="Null while it rests in its slot")


class SlotView(BaseModel):
    id: str
    aisle: str
    tier: int
    column: int
    depth: int = Field(description="1 is the front")
    height: float = Field(description="Of its tier")
    load: LoadDetails | None
    riders: list[LoadDetails] = Field(description="On the pallet of `load`")
    behind: str | None = Field(description="The load in front of it")
    blocked: bool = Field(description="It, or the slot in front of it, is out of service")
    stops: list[str] = Field(description="Ids of those on it, its front, tier, aisle or the site")
    alarms: list[str] = Field(description="Ids of those that name it")


class StockView(BaseModel):
    """What is in the warehouse: loads that are missing, or have yet to come, do not count."""

    sku: str
    loads: int
    quantity: int = Field(description="In loads, and in the counted stock of `dispensers`")
    reserved: int = Field(description="The part of `quantity` that is to leave in whole loads")
    unusable: int = Field(description="The part of `quantity` that is on hold or has expired")
    dispensers: list[DispenserView] = Field(description="One on each line that has the SKU")


class SkuView(StockView, Page[LoadView]):
    pass


def stock_routes(service: Service) -> APIRouter:
    router = APIRouter(tags=["stock"])

    @router.get("/loads")
    async def list_loads(
        sku: str | None = None,
        lot: str | None = None,
        after: After = "",
        limit: Limit = DEFAULT_LIMIT,
    ) -> Page[LoadView]:
        """Every load on record, or those of a SKU, of a lot, or of both."""
        floor = service.controller.floor
        ids, following = await page_of_many(_ids_of(floor, sku, lot), after, limit)
        loads = filter(None, map(floor.inventory.loads.get, ids))
        return Page(items=[load_view(floor, load) for load in loads], next=following)

    @router.get("/loads/{id:path}")
    async def get_load(id: str) -> LoadDetails:
        if (load := service.controller.inventory.loads.get(id)) is None:
            raise HTTPException(404, f"There is no load {id!r} in the warehouse.")
        return load_details(service.controller, load)

    @router.get("/slots/{id}")
    async def get_slot(id: str) -> SlotView:
        try:
            place = service.controller.floor.layout[id]
        except UnknownLocation as error:
            raise HTTPException(404, f"{error}.") from None
        if place.kind != "slot":
            raise HTTPException(404, f"{id} is no slot; a slot is written like A1.3.17.L2.")
        return slot_view(service.controller, place)

    @router.get("/stock")
    async def list_stock(after: After = "", limit: Limit = DEFAULT_LIMIT) -> Page[StockView]:
        controller = service.controller
        by_sku, lines = controller.inventory.by_sku, controller.dispenser_lines.values()
        dispensed = {sku for line in lines for sku in line.dispensers}
        skus, following = page_of(chain(by_sku, dispensed.difference(by_sku)), after, limit)
        views, summed = [], 0
        for sku in skus:
            if (loads := by_sku.get(sku, {})) or sku in dispensed:
                views.append(sku_stock(controller, sku))
                if (summed := summed + len(loads)) > LOADS_A_TURN:
                    summed = 0
                    await asyncio.sleep(0)
        return Page(items=views, next=following)

    @router.get("/stock/{sku:path}")
    async def get_sku(sku: str, after: After = "", limit: Limit = DEFAULT_LIMIT) -> SkuView:
        """One SKU's totals, and a page of its loads."""
        floor = service.controller.floor
        loads = floor.inventory.by_sku.get(sku, {})
        ids, following = page_of(loads, after, limit)
        totals = sku_stock(service.controller, sku).model_dump()
        views = [load_view(floor, loads[name]) for name in ids]
        return SkuView(**totals, items=views, next=following)

    return router


def _ids_of(floor: Floor, sku: str | None, lot: str | None) -> Iterable[str]:
    inventory = floor.inventory
    if lot is not None:
        return [x.id for x in inventory.by_lot.get(lot, {}).values() if sku in (None, x.sku)]
    return inventory.loads if sku is None else inventory.by_sku.get(sku, {})


def load_view(floor: Floor, load: Load) -> LoadView:
    holds = holds_on(floor, load)
    return LoadView(
        id=load.id,
        location=load.location,
        sku=load.sku,
        quantity=load.quantity,
        height=load.height,
        lot=load.lot,
        expires=load.expires,
        expired=expiry_unix_s(load.expires) <= floor.unix_s,
        held=bool(holds),
        holds=holds,
        reserved=load.reserved,
        bound_for=load.trip.to if load.trip else None,
        rides_on=load.rides_on,
        riders=[rider.id for rider in floor.inventory.riders.get(load.id, ())],
    )


def load_details(controller: Controller, load: Load) -> LoadDetails:
    view = load_view(controller.floor, load)
    return LoadDetails(**view.model_dump(), waits_for=wait_of_load(controller, load))


def slot_view(controller: Controller, slot: Place) -> SlotView:
    floor, aisle = controller.floor, slot.owner
    tier = controller.inventory.racks[aisle].tier[slot.tier]
    load, blocker = tier.load_at(slot), tier.blocker_of(slot)
    riders = floor.inventory.riders.get(load.id, []) if load else []
    front = slot_name(aisle, slot.tier, slot.lane, 1)
    around = {slot.name, front, f"{aisle}.{slot.tier}", aisle, SITE}
    return SlotView(
        id=slot.name,
        aisle=aisle,
        tier=slot.tier,
        column=slot.column,
        depth=slot.depth,
        height=floor.layout.aisles[aisle].heights[slot.tier],
        load=load_details(controller, load) if load else None,
        riders=[load_details(controller, rider) for rider in riders],
        behind=blocker.id if blocker else None,
        blocked=tier.is_blocked(slot),
        stops=sorted(stop.id for stop in floor.stops.values() if stop.target in around),
        alarms=sorted(a.id for a in controller.alarms.values() if a.location == slot.name),
    )


def sku_stock(controller: Controller, sku: str) -> StockView:
    loads = controller.inventory.by_sku.get(sku, {}).values()
    return stock_view(controller.floor, sku, loads, dispensers_of(controller, sku))


def stock_view(
    floor: Floor, sku: str, loads: Iterable[Load], dispensers: Sequence[DispenserView] = ()
) -> StockView:
    here = [load for load in loads if load.location not in (None, MISSING)]
    loose = sum(each.channel + each.feeder + (each.reserve or 0) for each in dispensers)
    return StockView(
        sku=sku,
        loads=len(here),
        quantity=sum(load.quantity or 0 for load in here) + loose,
        reserved=sum(load.quantity or 0 for load in here if load.reserved),
        unusable=sum(load.quantity or 0 for load in here if not floor.is_usable(load)),
        dispensers=list(dispensers),
    )
