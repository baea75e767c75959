"""Hold and release tasks. They move nothing, and so end at once."""

from wcs.control.errors import NotKnownYet, Refusal
from wcs.control.floor import Floor
from wcs.control.records import LotHold, Task
from wcs.control.work.ledger import Ledger
from wcs.inventory.load import Load
from wcs.protocol.work import HoldTask, ReleaseTask

MAX_LOT_HOLDS = 100_000


def carry_out(floor: Floor, ledger: Ledger[Task], request: HoldTask | ReleaseTask) -> None:
    """The last event gives the units concerned."""
    holding = isinstance(request, HoldTask)
    if request.lot is None:
        loads = [_mark_load(floor, request.load or "", request.sku, holding)]
    else:
        loads = _mark_lot(floor, request.lot, request.sku, holding)
    task = Task(request.id, request, floor.now_s, load=request.load)
    ledger.accept(task)
    event = ledger.end(task, "completed")
    event.load, event.lot, event.sku = request.load, request.lot, request.sku
    event.quantity = sum([load.quantity or 0 for load in loads])
    if not holding and (kept := [load.id for load in loads if not floor.is_usable(load)]):
        event.detail = f"Under another hold, or expired: {', '.join(kept[:10])}."
    for load in loads:
        floor.stock_changed(load)


def _mark_load(floor: Floor, name: str, sku: str | None, holding: bool) -> Load:
    if (load := floor.inventory.loads.get(name)) is None:
        raise NotKnownYet("unknown_load", f"There is no load {name}.", ("load", name))
    if sku is not None and sku != load.sku:
        raise Refusal("wrong_sku", f"{name} does not hold {sku}.")
    if not holding and not load.held:
        raise Refusal("not_held", f"{name} itself is not on hold.")
    floor.inventory.hold(load, holding)
    floor.keep(load)
    return load


def _mark_lot(floor: Floor, lot: str, sku: str | None, holding: bool) -> list[Load]:
    """A hold also covers what comes in later, so the lot need not be known."""
    if holding:
        if len(floor.lot_holds) >= MAX_LOT_HOLDS and (lot, sku) not in floor.lot_holds:
            detail = f"{MAX_LOT_HOLDS:,} lots are on hold already. Release those that are gone."
            raise Refusal("backlog_full", detail)
        floor.keep(floor.lot_holds.setdefault((lot, sku), LotHold(f"{lot}\t{sku or ''}", lot, sku)))
    elif record := floor.lot_holds.pop((lot, sku), None):
        floor.keep(record, False)
    else:
        raise Refusal("not_held", f"There is no hold on lot {lot} of {sku or 'every SKU'}.")
    return floor.inventory.of_lot(lot, sku)
