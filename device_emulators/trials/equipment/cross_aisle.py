"""Cross-aisle blocks, with buffers down to one place."""

from collections.abc import Iterable
from random import Random

from device_emulators.trials.equipment.kind import DRIVE, Kind, Tables, station
from device_emulators.trials.goods import SKUS
from wcs.protocol.work import CountTask, Line, NewOrder, Request, RetrieveTask, StoreTask
from wcs.site.layout import Layout
from wcs.site.places import DeviceSpec
from wcs.site.site import Site

SHARE = 0.6  # of the sites with no conveyor, as the checkers take all stations to share their stock
LIFT_STOPS = {"block-storage-lift": "in", "block-retrieval-lift": "out"}


class CrossAisle(Kind):
    carriers = ("cross-shuttle", *LIFT_STOPS)
    jamming = ("divert",)

    def add_tables(self, tables: Tables, rng: Random) -> None:
        if "conveyor" in tables or rng.random() >= SHARE:
            return
        lifts, keys = rng.randint(1, 3), station("station", 0, rng)
        del keys["position"]
        block = {
            "id": "B",
            "aisles": rng.randint(1, 3),
            "tiers": rng.randint(1, 3),
            "columns": rng.randint(3, 8),
            "lifts": lifts,
            "depth": rng.choice([1, 2]),
            "tier_height": rng.choice([0.5, 0.75]),
            "column_width": 0.6,
            "aisle_pitch": 3.0,
            "lift_positions": rng.choice([None, [rng.uniform(0, 10) for _ in range(lifts)]]),
            "buffer_capacity": rng.choice([1, 1, 2, 3]),
            "shuttle": DRIVE | {"deep_handling": 4.0},
            "cross_shuttle": DRIVE | {"handling": 1.5},
            "lift": DRIVE | {"handling": 1.5, "capacity": rng.randint(1, 3)},
            "station": keys | {"open_orders": rng.randint(1, 3)},
        }
        tables["cross_aisle_blocks"] = [block]

    def vary(self, site: Site, request: Request, rng: Random) -> Request:
        if not site.cross_aisle_blocks:
            return request
        aisle, draw = rng.choice(site.cross_aisle_blocks[0].racks), rng.random()
        if isinstance(request, StoreTask | RetrieveTask) and draw < 0.35:
            lines = [Line(sku=sku, quantity=rng.randint(1, 9)) for sku in rng.sample(SKUS, 2)]
            return NewOrder(id=request.id, lines=tuple(lines), priority=rng.choice([0, 0, 1]))
        if isinstance(request, StoreTask) and draw < 0.6:
            return request.model_copy(update={"aisle": aisle.id})
        if isinstance(request, RetrieveTask) and draw < 0.45:
            return CountTask(id=request.id, load=f"{aisle.id}-{rng.randrange(4)}")
        if isinstance(request, RetrieveTask) and (request.load or "B-").startswith("B-"):
            to = rng.choice([None, rng.choice(aisle.destinations)])
            return request.model_copy(update={"to": to})
        return request

    def outfeeds(self, site: Site) -> Iterable[str]:
        return [pair.id for block in site.cross_aisle_blocks for pair in block.pairs]

    def pushed_to(self, layout: Layout, carrier: DeviceSpec, rng: Random) -> str:
        (block,) = layout.site.cross_aisle_blocks
        if carrier.kind in LIFT_STOPS:
            return f"{carrier.owner}.{rng.randint(1, block.tiers)}.{LIFT_STOPS[carrier.kind]}"
        beside, end = rng.choice(list(block.positions)), rng.choice(["in", "out"])
        return f"{beside}.{layout[carrier.start].tier}.{end}"

    def picked_from(self, site: Site) -> Iterable[str]:
        return [aisle.id for block in site.cross_aisle_blocks for aisle in block.racks]
