"""Fit a recorded shift's stock and work to a layout, which may not be the one that it ran on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from random import Random

from adapters.cli.endings import Mistake
from device_emulators.demand.equipment import sections_of
from device_emulators.demand.racks import FREE_ON_EACH_TIER
from wcs.protocol.work import Scheduled
from wcs.site.aisles import Aisle
from wcs.site.layout import Layout
from wcs.site.places import slot_name
from wcs.site.site import Site
from wcs.site.stock import StockRow


def refit_stock(rows: Sequence[StockRow], was: Site, site: Site, seed: int) -> list[StockRow]:
    """In the same order. A load keeps its slot if it can, and otherwise gets a free one."""
    layout, before = Layout(site), Layout(was)
    kept: dict[str, StockRow] = {}
    for row in rows:
        slot = layout.slot(row.location)
        if (
            slot
            and not row.rides_on
            and (row.height or 0) <= layout.aisles[slot[0]].heights[slot[1]]
        ):
            kept.setdefault(row.location, row)
    homeless = [row for row in rows if not _keeps_its_slot(row, kept.get(row.location), layout)]
    if not homeless:
        return list(rows)
    random = Random(seed)
    free = [(aisle, n) for aisle in site.aisles for n in range(1, aisle.tiers + 1)]
    slots = {(aisle.id, n): _free_slots(aisle, n, kept, random) for aisle, n in free}
    picking = {a.id for each in sections_of(site) if each.fills_orders for a in each.aisles}
    usual = "pallet" if {aisle.holds for aisle in was.aisles} == {"pallet"} else "tote"
    placed: dict[str, str] = {}
    for row in sorted(homeless, key=lambda row: -(row.height or 0)):
        home = before.aisles.get(_aisle_of(row))
        holds = home.holds if home else usual
        fit = [
            (aisle, n)
            for aisle, n in free
            if slots[aisle.id, n] and aisle.holds == holds and (row.height or 0) <= aisle.heights[n]
        ]
        if not fit:
            raise Mistake(
                f"The site {site.name!r} has no room for the {holds} {row.load}, one of"
                f" {len(rows):,} loads. Give a --site with more {holds} slots, or another --stock."
            )
        at_home = [tier for tier in fit if home and tier[0].id == home.id]
        for_picking = [tier for tier in fit if row.quantity and tier[0].id in picking]
        choice = at_home or for_picking or fit
        aisle, n = random.choices(choice, [len(slots[a.id, n]) for a, n in choice])[0]
        placed[row.load] = slots[aisle.id, n].pop()
    return [
        row._replace(location=placed[row.load], rides_on=None) if row.load in placed else row
        for row in rows
    ]


def _keeps_its_slot(row: StockRow, first: StockRow | None, layout: Layout) -> bool:
    if first is None or first is row:
        return first is row
    return row.rides_on == first.load and layout.aisles[_aisle_of(row)].shares > 1


def _free_slots(aisle: Aisle, tier: int, taken: dict[str, StockRow], random: Random) -> list[str]:
    """To be used from the end: deep slots first. Some stay free, for digging."""
    lanes = random.sample(range(2 * aisle.columns), 2 * aisle.columns)
    places = product(range(1, aisle.depth + 1), lanes)
    slots = (slot_name(aisle.id, tier, lane, depth) for depth, lane in places)
    return [slot for slot in slots if slot not in taken][FREE_ON_EACH_TIER * (aisle.depth - 1) :]


def _aisle_of(row: StockRow) -> str:
    return row.location.partition(".")[0]


def refit_work(
    work: Sequence[Scheduled], stock: Sequence[StockRow], was: Site, site: Site
) -> tuple[list[Scheduled], Counter[str]]:
    """Without each `to` and `aisle` that held on the old layout only; also counts them by name."""
    layout, before = Layout(site), Layout(was)
    aisles = {row.load: _aisle_of(row) for row in stock}
    same_steel = was.equipment == site.equipment

    def is_gone(to: str, load: str | None) -> bool:
        if same_steel or not before.find(to):
            return False
        if not (place := layout.find(to)):
            return True
        return place.kind == "outfeed" and aisles.get(load or "", place.owner) != place.owner

    fitted, dropped = [], Counter[str]()
    for item in work:
        request, gone = item.request, {}
        if (to := getattr(request, "to", None)) and is_gone(to, getattr(request, "load", None)):
            gone["to"] = to
        if (aisle := getattr(request, "aisle", "")) in before.aisles and aisle not in layout.aisles:
            gone["aisle"] = aisle
        dropped.update(gone.values())
        fitted.append(replace(item, request=request.model_copy(update=dict.fromkeys(gone))))
    return fitted, dropped
