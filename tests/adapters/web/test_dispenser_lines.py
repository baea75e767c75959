"""A site with a dispenser line and no aisle, as the API, the metrics and the room show it."""

import pytest

from adapters.web.alarms import alarm_view
from adapters.web.room.topics import PERIODS_S, Topics
from tests.adapters.web.sites import line_alone
from tests.adapters.web.test_api import get
from tests.adapters.web.test_metrics import DOCS, scrape, values
from tests.service.rig import until
from wcs.control.records import Alarm


@pytest.fixture
def warehouse():
    return {"site": line_alone(), "stock": []}


@pytest.fixture(autouse=True)
def nobody_restocks(rig):
    rig.link.plant._world.listeners.clear()


async def verb(http, name, **fields):
    return await http.post(f"/api/v1/verbs/{name}", json={"by": "ana", **fields})


async def starve(http, rig):
    """The restock of tea is the older, but the line comes to wait for ink."""
    for sku in ("tea", "ink/red"):
        await verb(http, "recount", target="L1", sku=sku, quantity=0)
    lines = [{"sku": "gum", "quantity": 7}, {"sku": "ink/red", "quantity": 2}]
    await http.post("/api/v1/orders", json={"id": "o", "lines": lines})
    await until(lambda: rig.link.heard("line.stopped", "L1"))
    return (await get(http, "restocks"))["items"]


async def test_the_restock_that_the_line_waits_for_comes_first(http, rig):
    ink, tea = await starve(http, rig)
    assert (ink["sku"], ink["stops_line"], ink["dry_in_s"]) == ("ink/red", True, 0)
    assert (tea["sku"], tea["stops_line"], tea["dry_in_s"] > 0) == ("tea", False, True)
    (line,) = (await get(http, "dispenser-lines"))["items"]
    assert line["windows"][0] == "o"
    assert ink["id"] in line["waits_for"]["detail"]
    assert (await http.get("/api/v1/restocks?line=L2")).status_code == 404


async def test_a_short_restock_starts_the_line_and_is_counted_once(http, rig):
    ink, _ = await starve(http, rig)
    before = await values(http)
    assert before["wcs_channels_empty", "L1"] == before["wcs_restocks_open", "L1", "channel"] == 2
    for status in (200, 404):
        assert (await verb(http, "restocked", target=ink["id"], quantity=5)).status_code == status
    await until(lambda: rig.link.heard("order.completed", "o"))
    after = await values(http)
    (resumed,) = rig.link.heard("line.resumed", "L1")
    stood_s = after["wcs_line_standstill_seconds_total", "L1"]
    assert stood_s == pytest.approx(resumed.cycle_s, abs=0.001)
    assert after["wcs_pieces_dispensed_total", "L1"] == 9
    assert after["wcs_restocks_completed_total", "L1", "short", "channel"] == 1
    assert after["wcs_device_busy_seconds_total", "L1.belt", "dispenser-belt"] > 0
    assert [f.name for f in await scrape(http) if f.name[:4] == "wcs_" and f.name not in DOCS] == []


async def test_the_cure_of_an_overdue_restock_confirms_it_in_full(http, rig):
    ink, _ = await starve(http, rig)
    alarm = Alarm(f"restock_overdue:{ink['id']}", "restock_overdue", "", 0.0)
    (cure,) = alarm_view(rig.service.controller, alarm, 0.0).cures
    assert (await verb(http, cure.verb, **cure.body)).status_code == 200
    assert rig.link.heard("restock.completed", ink["id"])[0].quantity == ink["quantity"]


async def test_a_dispensed_sku_is_in_stock(http, rig):
    listed = {row["sku"]: row["quantity"] for row in (await get(http, "stock"))["items"]}
    assert listed == {"gum": 100 + 1100 + 500, "ink/red": 125, "tea": 125}
    (ink,) = (await get(http, "stock/ink/red"))["dispensers"]
    assert (ink["channel"], ink["feeder"], ink["reserve"]) == (25, 100, None)
    found = await Topics(rig.service, rig.metrics.decisions).read("find/tea")
    assert found["sku"]["quantity"] == 125


async def test_every_route_and_topic_answers_without_an_aisle(http, rig):
    paths = (await http.get("/openapi.json")).json()["paths"]
    for path in ["/", "/room/site", *(path for path in paths if "get" in paths[path])]:
        answer = await http.get(path.partition("{")[0] + "L1" * ("{" in path))
        assert answer.status_code in ((200, 404) if "{" in path else (200,)), path
    topics = Topics(rig.service, rig.metrics.decisions)
    topics.note()
    for kind in PERIODS_S:
        for name in ("", "L1", "L1.1", "L1.0", "L1.9", "L1.dispenser-1"):
            await topics.read(f"{kind}/{name}")
    assert (await topics.read("overview"))["lines"][0]["stood_share"] == 0
    assert len((await topics.read("part/L1.1"))["dispensers"]) == 3
    assert await topics.read("part/L1.2") is None
