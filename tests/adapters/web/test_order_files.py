import json
from io import BytesIO

import httpx
import pytest
from openpyxl import Workbook

from adapters.cli.serve.upload_reader import answer
from adapters.cli.serve.uploads import read_upload
from adapters.files.reading import Reading
from adapters.web import order_files, releases
from adapters.web.room import backlog
from adapters.web.server import serve_web
from tests.service.rig import until
from wcs.protocol.work import read_request

FILE = "Order No,Item,Qty\n1,MUG,3\n1,<b>PEN</b>,4\n2,MUG,20\n3,MUG,-1\n"


@pytest.fixture
async def api(rig):
    async with (
        order_files.order_file_routes(rig.service, read_upload) as router,
        serve_web(rig.service, rig.metrics.render, features={"order-files": router}) as web,
        httpx.AsyncClient(base_url=f"{web.url}/api/v1", trust_env=False, timeout=30) as client,
    ):
        yield client


def order(name, sku="CUP/RED"):
    return read_request("order", {"id": name, "lines": [{"sku": sku, "quantity": 1}]})


async def released(api, name):
    while (progress := (await api.get(f"/order-files/{name}")).json())["state"] != "released":
        pass
    return progress


async def test_a_file_is_shown_first_and_released_once(api, rig):
    read = (await api.post("/order-files", content=FILE)).json()
    assert [read[key] for key in ("orders", "lines_read", "units_ordered")] == [2, 4, 27]
    assert read["skipped"] == {"a quantity of zero or less": 1}
    assert read["columns"] == {"order": "Order No", "sku": "Item", "quantity": "Qty"}
    assert read["first"][1] == {
        "id": "2",
        "line_count": 1,
        "lines": [{"sku": "MUG", "quantity": 20}],
    }
    assert [list(row.values()) for row in read["short"]] == [["MUG", 23, 15], ["<b>PEN</b>", 4, 0]]
    assert rig.service.marks.seq == 0

    await rig.service.submit(order("2"))
    for _ in range(2):
        assert (await api.post(f"/order-files/{read['id']}/release")).status_code == 202
    progress = await released(api, read["id"])
    assert (progress["accepted"], progress["reasons"]) == (1, {"id_conflict": 1})
    assert progress["rejections"][0]["id"] == "2"
    await until(lambda: rig.link.heard("order.completed", "1"))
    assert len(rig.link.heard("order.accepted", "1")) == 1


async def test_a_release_waits_out_a_lost_broker_and_never_floods(api, rig, monkeypatch):
    monkeypatch.setattr(releases, "RETRY_S", 0.01)
    line = {"lines": [{"sku": "MUG", "quantity": 1}], "due": 600}
    file = "\n".join(json.dumps({"id": n, **line}) for n in range(60))
    name = (await api.post("/order-files", content=file)).json()["id"]
    queued = []
    rig.service.subscribe(lambda _: queued.append(len(rig.service.presence.inbox.requests)))
    rig.link.plant_runs = False
    rig.link.disconnect()
    await api.post(f"/order-files/{name}/release")
    assert "the cable is out" in (await api.get(f"/order-files/{name}")).json()["trouble"]
    rig.link.connect()
    assert (await released(api, name))["accepted"] == 60
    assert max(queued) <= releases.IN_FLIGHT
    assert (await rig.service.find("order", "59")).request.due


async def test_an_ambiguous_file_offers_its_columns(api):
    file = "order;sku;qty;pieces\n1;MUG;3;4\n"
    refusal = await api.post("/order-files?name=day.csv", content=file)
    assert (refusal.json()["id"], refusal.json()["asks"]) == (None, ["quantity_column"])
    assert refusal.json()["choices"]["columns"] == ["order", "sku", "qty", "pieces"]
    read = await api.post("/order-files?quantity_column=pieces", content=file)
    assert read.json()["units_ordered"] == 4


def test_a_workbook_of_two_fitting_sheets_offers_both():
    book, data = Workbook(), BytesIO()
    for sheet, units in ((book.active, 1), (book.create_sheet("Tuesday"), 2)):
        sheet.append(["order", "sku", "qty"])
        sheet.append([1, "MUG", units])
    book.save(data)
    (refusal,) = map(json.loads, answer(data.getvalue(), "week.xlsx", Reading()))
    assert (refusal["asks"], refusal["choices"]["sheets"]) == (["sheet"], ["Sheet", "Tuesday"])
    about, _ = answer(data.getvalue(), "week.xlsx", Reading(sheet="Tuesday"))
    assert json.loads(about)["demand"] == {"MUG": 2}


async def test_what_cannot_be_taken_is_refused_with_its_cause(api, monkeypatch):
    assert (await api.post("/order-files/gone/release")).status_code == 404
    assert (await api.post("/order-files?date_order=sideways", content=FILE)).status_code == 422
    assert (await api.post("/order-files", content=b"PK\x03\x04 torn")).status_code == 422
    monkeypatch.setattr(order_files, "READ_S", 0.02)
    assert "not read within" in (await api.post("/order-files", content=FILE)).json()["detail"]
    monkeypatch.setattr(order_files, "MAX_FILE_BYTES", 10)
    assert (await api.post("/order-files", content=FILE)).status_code == 413


async def test_the_backlog_lists_only_the_oldest(rig):
    rig.link.plant_runs = False
    for n in range(40, 0, -1):
        await rig.service.submit(order(f"o{n}", "MUG"))
    orders = backlog.oldest(rig.service.controller)["orders"]
    assert orders["count"] == 40
    assert [row["id"] for row in orders["shown"]] == [f"o{n}" for n in range(40, 10, -1)]
    assert orders["shown"][-1]["waits_for"].startswith("Every working station")
