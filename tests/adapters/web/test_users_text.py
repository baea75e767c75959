"""Text that means something in SQL, a topic, a label or a spreadsheet comes back as it was."""

import csv

import pytest

from adapters.store.stock_csv import dispensers_csv
from tests.adapters.web.test_api import get
from tests.adapters.web.test_metrics import values
from tests.service.rig import until
from wcs.control.records import DispenserStock, LotHold
from wcs.site.site import Site

ODD = "=1+1'); DROP TABLE records; -- <b>\"}{%s$1\\n/#"


@pytest.fixture
def warehouse():
    line = {"id": "L1", "skus": [{"sku": ODD, "mode": "low_volume"}]}
    site = Site.model_validate({"name": "north", "dispenser_lines": [line], "waves": {"size": 1}})
    return {"site": site, "stock": []}


async def test_a_sku_a_lot_and_an_order_stay_text_from_request_to_store(http, rig):
    await http.post("/api/v1/tasks", json={"id": ODD, "type": "hold", "lot": ODD, "sku": ODD})
    await http.post("/api/v1/orders", json={"id": ODD, "lines": [{"sku": ODD, "quantity": 20}]})
    await until(lambda: rig.link.heard("order.completed", ODD))
    events = (await get(http, "events?after=0"))["events"]
    assert {e["sku"] for e in events if e["type"].startswith("restock.")} == {ODD}
    assert (await rig.service.store.ended([("order", ODD)]))["order", ODD].picked == {ODD: 20}
    records = await rig.service.store.records()
    assert [(r.lot, r.sku) for r in records if isinstance(r, LotHold)] == [(ODD, ODD)]
    assert not [key for key in await values(http) if "DROP" in "".join(key)]
    exported = dispensers_csv(r for r in records if isinstance(r, DispenserStock)).decode()
    (row,) = csv.DictReader(exported.splitlines())
    assert row["sku"] == '="{}"'.format(ODD.replace('"', '""'))


@pytest.mark.parametrize("text", ["a\nb", "a\rb", "\x1b[2J", "a\x00"])
async def test_line_breaks_and_escapes_are_refused_and_not_quoted(http, text):
    answer = await http.post("/api/v1/tasks", json={"id": "t", "type": "hold", "lot": text})
    assert answer.json()["detail"] == "lot: must not hold control characters."


@pytest.mark.parametrize("text", ["a/b", "+", "#", "a\n"])
def test_no_id_can_change_a_topic(warehouse, text):
    tables = warehouse["site"].model_dump(exclude_unset=True)
    line = tables["dispenser_lines"][0] | {"id": text}
    for change in ({"name": text}, {"dispenser_lines": [line]}):
        with pytest.raises(ValueError, match="pattern"):
            Site.model_validate(tables | change)
