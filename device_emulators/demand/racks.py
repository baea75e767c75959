"""Where made-up loads stand: at random, and evenly over aisles and tiers."""

from collections.abc import Iterator, Sequence
from itertools import count, islice
from random import Random

from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.places import slot_name
from wcs.site.site import Site
from wcs.site.stock import StockRow

USUAL_FILL = 0.6
FREE_ON_EACH_TIER = 2  # so that a blocking load always has somewhere to go

Contents = tuple[str | None, int]  # a load's SKU and quantity


def picking_aisles(site: Site) -> list[ShuttleAisle]:
    """Those whose totes can reach a station."""
    joined = site.conveyor.aisles if site.conveyor and site.stations else {}
    return [aisle for aisle in site.shuttle_aisles if aisle.id in joined]


def storage_aisles(site: Site) -> list[ShuttleAisle]:
    """The other shuttle aisles."""
    picking = {aisle.id for aisle in picking_aisles(site)}
    return [aisle for aisle in site.shuttle_aisles if aisle.id not in picking]


def rail_aisles(site: Site) -> list[CraneAisle]:
    """Those whose pallets can reach a decant station."""
    joined = site.rail.aisles if site.rail and site.decant_stations else {}
    return [aisle for aisle in site.crane_aisles if aisle.id in joined]


def pallet_storage_aisles(site: Site) -> list[CraneAisle]:
    """The other crane aisles."""
    feeding = {aisle.id for aisle in rail_aisles(site)}
    return [aisle for aisle in site.crane_aisles if aisle.id not in feeding]


def load_ids(prefix: str) -> Iterator[str]:
    return (f"{prefix}{n:05}" for n in count(1))


def room(aisles: Sequence[Aisle], fill: float = 1.0) -> int:
    """How many loads the aisles take, if no tier is to be fuller than `fill`."""
    return sum(aisle.tiers * _tier_room(aisle, fill) for aisle in aisles)


def _tier_room(aisle: Aisle, fill: float = 1.0) -> int:
    slots = aisle.slots // aisle.tiers
    return min(int(slots * fill), slots - FREE_ON_EACH_TIER)


def scatter(
    aisles: Sequence[Aisle], contents: Sequence[Contents], ids: Iterator[str], random: Random
) -> list[StockRow]:
    """A load for each of `contents`, which must fit. A deep slot is listed before its front."""
    shuffled = random.sample(contents, len(contents))
    slots: list[str] = []
    room_left = room(aisles)
    for aisle in aisles:
        if tier_room := _tier_room(aisle):
            for tier in range(1, aisle.tiers + 1):
                loads = round((len(contents) - len(slots)) * tier_room / room_left)
                slots += _some_slots(aisle, tier, loads, random)
                room_left -= tier_room
    return [StockRow(next(ids), slot, *each) for slot, each in zip(slots, shuffled, strict=True)]


def _some_slots(aisle: Aisle, tier: int, loads: int, random: Random) -> Iterator[str]:
    last_lane, depth = -1, 0
    for slot in sorted(random.sample(range(aisle.slots // aisle.tiers), loads)):
        lane = slot // aisle.depth
        last_lane, depth = lane, depth - 1 if lane == last_lane else aisle.depth
        yield slot_name(aisle.id, tier, lane, depth)


def fillers(prefix: str, random: Random) -> Iterator[Contents]:
    """Goods that nobody orders, in up to four loads for each SKU."""
    for n in count(1):
        for _ in range(random.randint(1, 4)):
            yield f"{prefix}{n:05}", random.randint(10, 60)


def usually_full(
    aisles: Sequence[Aisle], goods: Iterator[Contents], ids: Iterator[str], random: Random
) -> list[StockRow]:
    return scatter(aisles, list(islice(goods, room(aisles, USUAL_FILL))), ids, random)
