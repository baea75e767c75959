"""A recorded shift's opening stock: what the controller said, and what the traffic implies."""

from collections import Counter
from collections.abc import Collection
from itertools import count

from adapters.cli.recording.shift import Shift, key_of
from adapters.cli.recording.work import RecordedWork
from adapters.files.recording_lines import OpenWork
from wcs.protocol.work import NewOrder, StoreTask
from wcs.site.layout import Layout
from wcs.site.places import MISSING
from wcs.site.site import Site
from wcs.site.stock import StockRow


def recorded_stock(
    shift: Shift, work: RecordedWork, site: Site, dispensed: Collection[str] = ()
) -> tuple[list[StockRow], int]:
    """The loads, which need not be in slots, and how many only the traffic vouches for.

    The controller was asked while it worked, so its answer is mended by the traffic too.
    No load is made up for a SKU that is `dispensed`.
    """
    layout = Layout(site)
    arriving = _arriving(shift, work, layout)
    implied = _implied(shift, work, layout)
    told = {
        load.id: StockRow(
            load.id,
            load.location,
            load.sku,
            load.quantity,
            load.height,
            load.lot,
            load.expires,
            load.rides_on,
            held=bool(load.held),
        )
        for load in (shift.opening.loads if shift.opening else ())
        if load.location and load.location != MISSING
    }
    for name, row in told.items():
        if not layout.slot(row.location) and name in implied and implied[name].location:
            told[name] = row._replace(location=implied[name].location)
    rows = {name: row for name, row in (told | implied | told).items() if name not in arriving}
    _top_up(rows, shift, work, dispensed)
    return list(rows.values()), len(rows.keys() - told.keys())


def _arriving(shift: Shift, work: RecordedWork, layout: Layout) -> set[str]:
    """Loads that a replayed store brings, and that were not in the racks before it."""
    first_out_s: dict[str | None, float] = {}
    for move in shift.moves:
        if move.op == "pick" and layout.slot(move.location):
            first_out_s.setdefault(move.load, move.end)
    accepted = set()
    for at_s, event in shift.events:
        if not event.type.endswith(".rejected"):
            accepted.add(key_of(event))
        if at_s >= 0 and event.type == "task.completed" and event.kind != "store":
            first_out_s.setdefault(event.load, at_s)
    refused = {key_of(event) for _, event in shift.events} - accepted
    return {
        item.request.load
        for item in work.requests
        if isinstance(item.request, StoreTask)
        and ("task", item.request.id) not in refused
        and item.at_s <= first_out_s.get(item.request.load, item.at_s)
    }


def _implied(shift: Shift, work: RecordedWork, layout: Layout) -> dict[str, StockRow]:
    """Each load that was handled or asked for, in the first slot that it was seen in."""
    slots: dict[str, str] = {}
    skus: dict[str, str | None] = {}
    taken = Counter[str]()
    filled = set[str | None]()  # by a decant, so all that they held before had been taken
    for move in shift.moves:
        if move.load and layout.slot(move.location):
            slots.setdefault(move.load, move.location)
        elif move.load and move.op in ("take", "decant") and move.load not in filled:
            skus[move.load] = move.sku
            taken[move.load] += move.quantity or 0
            if move.into:
                filled.add(move.into)
                taken[move.into] += 0
    tasks = {
        item.request.id: item.request for item in work.requests if item.request.topic == "task"
    }
    named = [(w.request.get("load"), w.request.get("sku")) for w in _open_work(shift)]
    emptied = set(filled)
    for at_s, event in shift.events:
        if at_s >= 0 and event.type in ("task.accepted", "task.completed"):
            named.append((event.load, getattr(tasks.get(event.id or ""), "sku", None)))
            if event.load and event.location:  # an outfeed at least names the aisle
                slots.setdefault(event.load, event.location)
        elif event.reason == "emptied":
            emptied.add(event.load)
        elif at_s >= 0 and event.reason == "shipped" and event.load:
            named.append((event.load, event.sku))
            taken[event.load] += event.quantity or 0
            emptied.add(event.load)
    for name, sku in named:
        if isinstance(name, str):
            skus[name] = skus.get(name) or sku
    return {
        # A unit to spare keeps a tote that really went back to its rack from leaving empty.
        name: StockRow(
            name,
            slots.get(name, ""),
            skus.get(name),
            taken[name] + (name not in emptied) if name in taken else None,
        )
        for name in slots | skus
    }


def _open_work(shift: Shift) -> list[OpenWork]:
    return shift.opening.work if shift.opening else []


def _top_up(
    rows: dict[str, StockRow], shift: Shift, work: RecordedWork, dispensed: Collection[str]
) -> None:
    """What was really picked must be there. With no opening, so must what is still on order."""
    lacking = Counter[str | None]()
    for item in work.requests:
        if isinstance(request := item.request, StoreTask):
            lacking[request.sku] -= request.quantity or 0
        elif ending := work.endings.get((request.topic, request.id)):
            for result in ending.lines or ():
                lacking[result.sku] += result.picked
        elif isinstance(request, NewOrder) and not shift.opening:
            for line in request.lines:
                lacking[line.sku] += line.quantity
    for name in dispensed:
        del lacking[name]
    holders = {}
    for row in rows.values():
        if row.quantity is not None:
            lacking[row.sku] -= row.quantity
            holders[row.sku] = row
    names = (name for n in count(1) if (name := f"implied-{n}") not in rows)
    for sku, units in (+lacking).items():
        row = holders.get(sku) or StockRow(next(names), "", sku, 1)
        rows[row.load] = row._replace(quantity=(row.quantity or 0) + units)
