"""Crane aisles whose pallets may be shared. They are small and full, so that many are."""

from random import Random
from typing import get_args

from device_emulators.trials.equipment.kind import DRIVE, Kind, Tables
from device_emulators.trials.goods import Goods
from wcs.protocol.work import Request, StoreTask
from wcs.site.aisles import MixingStorage
from wcs.site.site import Site
from wcs.site.stock import StockRow

AISLE = "M1"


class MixingAisles(Kind):
    jamming = ("mixer",)

    def add_tables(self, tables: Tables, rng: Random) -> None:
        if rng.random() < 0.3:
            aisle: Tables = {"id": AISLE, "tier_height": 1.6, "column_width": 1.2}
            aisle |= {key: rng.randint(1, 2) for key in ("tiers", "columns", "depth")}
            aisle["crane"] = DRIVE | {"lift_speed": 1.0, "lift_acceleration": 0.5}
            aisle["mixing"] = {
                "handling": rng.choice([2.0, 15.0]),
                "shares": rng.choice([2, 2, 3]),
                "storage": rng.choice(get_args(MixingStorage)),
            }
            tables["crane_aisles"].append(aisle)

    def stock(self, site: Site, rows: list[StockRow], goods: Goods, rng: Random) -> list[StockRow]:
        shares = {aisle.id: aisle.shares for aisle in site.aisles}
        riders = [
            StockRow(f"{row.load}r{n}", row.location, sku, 5, None, lot, expires, row.load)
            for row in rows
            for n in range(rng.randrange(shares[row.location.partition(".")[0]]))
            for sku, lot, expires in [goods.draw()]
        ]
        return rows + riders

    def vary(self, site: Site, request: Request, rng: Random) -> Request:
        mixes = any(aisle.mixing for aisle in site.crane_aisles)
        if mixes and isinstance(request, StoreTask) and rng.random() < 0.7:
            return request.model_copy(update={"aisle": AISLE, "kind": "pallet"})
        return request
