"""Waves, refills, lots and holds, as the API, the metrics and the room's feed show them."""

import pytest

from adapters.web import pages
from adapters.web.alarms import alarm_view
from adapters.web.room import equipment
from adapters.web.room.kinds import aisles
from adapters.web.room.kinds.table import KINDS
from adapters.web.room.routes import STATIC
from tests.adapters.web.test_api import get
from tests.adapters.web.test_metrics import DOCS, scrape, values
from tests.control.world import World
from tests.service.rig import until
from tests.sites import combined, empty_totes, one_crane
from wcs.site.rail import Rail
from wcs.site.stock import StockRow

PALLETS = [
    StockRow("P1", "C1.1.2.L1", "pen", 40, lot="L1", expires="2999-01-01"),
    StockRow("P2", "C2.2.3.L1", "ink", 30, lot="L1"),
    StockRow("P3", "C2.1.5.R1", "pen", 20, lot="L2", expires="2001-01-01"),
]


@pytest.fixture
def warehouse():
    return {"site": combined("baseline", waves={"size": 5}), "stock": PALLETS + empty_totes(6)}


async def submit(http, name, kind, **fields):
    answer = await http.post("/api/v1/tasks", json={"id": name, "type": kind, **fields})
    assert answer.status_code == 202, answer.text


async def ids(http, **params):
    return [load["id"] for load in (await get(http, "loads", **params))["items"]]


async def test_loads_come_in_pages_and_by_sku_or_lot(http, monkeypatch):
    monkeypatch.setattr(pages, "IDS_A_TURN", 2)
    first = await get(http, "loads", limit=7)
    assert (len(first["items"]), first["next"]) == (7, "P1")
    assert await ids(http, after="P1") == ["P2", "P3"]
    assert await ids(http, sku="pen") == ["P1", "P3"]
    assert await ids(http, lot="L1") == ["P1", "P2"]
    assert await ids(http, lot="L1", sku="ink") == ["P2"]
    assert await ids(http, lot="none") == []


async def test_a_load_under_two_holds_counts_once_and_each_hold_names_its_release(http):
    await submit(http, "h1", "hold", load="P1")
    assert (await values(http))["wcs_held_units",] == 40
    await submit(http, "h2", "hold", lot="L1")
    await submit(http, "h3", "hold", load="P2")
    assert (await values(http))["wcs_held_units",] == 70
    p1, p2, p3 = (await get(http, "loads", after="P"))["items"]
    assert (len(p1["holds"]), p2["held"], p3["held"], p3["expired"]) == (2, True, False, True)
    assert (await get(http, "stock/pen"))["unusable"] == 60
    holds = (await get(http, "holds"))["items"]
    assert [hold["quantity"] for hold in holds] == [40, 30, 70]
    for n, hold in enumerate(holds):
        await submit(http, f"r{n}", "release", **hold)
    assert (await get(http, "holds"))["items"] == []
    assert (await values(http))["wcs_held_loads",] == 0


async def test_a_wave_released_by_hand_opens_a_refill_that_is_decanted(http, rig):
    rig.link.plant_runs = False
    await http.post("/api/v1/orders", json={"id": "o", "lines": [{"sku": "pen", "quantity": 13}]})
    assert (await get(http, "waves"))["gathering"]["orders"] == 1
    assert (await values(http))["wcs_orders_gathering",] == 1
    assert (await http.post("/api/v1/verbs/release-wave", json={"by": "ana"})).status_code == 200
    assert (await get(http, "waves"))["items"] == [{"id": "o", "open_orders": 1}]
    (refill,) = (await get(http, "refills"))["items"]
    assert (refill["sku"], refill["quantity"], refill["totes"]) == ("pen", 13, 2)

    rig.link.plant_runs = True
    await until(lambda: rig.link.heard("order.completed", "o"))
    after = await values(http)
    assert sum(after["wcs_units_decanted_total", name] for name in ("D1", "D2")) == 13
    assert (after["wcs_waves_released_total",], after["wcs_refills_open",]) == (1, 0)
    assert after["wcs_empty_totes",] == (await get(http, "refills"))["empty_totes"] > 0
    assert after["wcs_device_busy_seconds_total", "rail.vehicle", "rail-vehicle"] > 0
    assert after["wcs_decision_seconds_count", "rail_job"] > 0
    assert (await get(http, "orders/o"))["lines"][0]["lots"] == {"L1": 13}
    assert [f.name for f in await scrape(http) if f.name[:4] == "wcs_" and f.name not in DOCS] == []


def test_lack_of_empty_totes_offers_to_cancel_an_order_and_not_the_site():
    world = World(combined(), PALLETS)
    world.order("o", {"pen": 3})
    alarm = world.controller.alarms["no_empty_totes:site"]
    assert {cure.verb: cure.body for cure in alarm_view(world.controller, alarm, 0).cures} == {
        "correct": {"target": None, "location": None, "quantity": 0},
        "cancel": {"target": None, "of": "order"},
    }


def test_equipment_without_a_row_gets_the_general_view(monkeypatch):
    assert all((STATIC / f"views/kinds/{kind.view}.js").exists() for kind in KINDS.values())
    monkeypatch.delitem(KINDS, Rail)
    world = World(combined(), PALLETS + empty_totes(3))
    world.order("o", {"ink": 3})
    world.run_to(lambda: world.where("P2") == "rail.vehicle")
    controller = world.controller
    assert {it["id"]: it["view"] for it in equipment.directory(controller.site)}[
        "rail"
    ] == "general"
    rows = {row["id"]: row for row in equipment.overview(controller, {})["equipment"]}
    assert rows["rail"]["figures"] == {"Loads": 1}
    assert ["P2"] in [each["loads"] for each in equipment.equipment(controller, "rail")["devices"]]


def test_a_shared_pallet_shows_all_its_loads_and_is_wanted_if_any_is():
    rows = [StockRow("P1", "C1.1.1.L1", "pen", 4), StockRow("P2", "C1.1.1.L1", rides_on="P1")]
    world = World(one_crane(columns=2, mixing={"handling": 5}), rows)
    inventory = world.controller.inventory
    slot = aisles.column(world.controller, "C1.1.1.L1")[0]
    assert (slot["load"]["riders"], slot["riders"][0]["rides_on"]) == (["P2"], "P1")
    assert aisles.tier_picture(inventory.racks["C1"].tier[1], inventory.riders) == ["m..."]
    world.retrieve("r", "P2")
    assert aisles.tier_picture(inventory.racks["C1"].tier[1], inventory.riders) == ["w..."]
