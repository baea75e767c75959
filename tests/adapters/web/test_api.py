import re

import pytest
from fastapi import HTTPException, Request

from adapters.web.bodies import read_body
from tests.service.rig import fill_disk, free_disk, retrieve, until
from wcs.service.store import Batch

RETRIEVAL = {"id": "t/1", "type": "retrieve", "load": "T/3"}


async def get(http, path, **params):
    response = await http.get(f"/api/v1/{path}", params=params)
    assert response.status_code == 200, response.text
    return response.json()


async def test_task_says_what_it_waits_for_and_then_how_it_ended(http, rig):
    rig.link.plant_runs = False
    answer = await http.post("/api/v1/tasks", json=RETRIEVAL)
    assert (answer.status_code, answer.json()["type"]) == (202, "task.accepted")
    live = await get(http, "tasks/t/1")
    assert live["waits_for"]["reason"]
    assert [task["id"] for task in (await get(http, "tasks"))["items"]] == ["t/1"]

    rig.link.plant_runs = True
    await until(lambda: rig.link.heard("task.completed", "t/1"))
    ended = await get(http, "tasks/t/1")
    assert (ended["stage"], ended["load"], ended["waits_for"]) == ("completed", "T/3", None)
    assert (await http.post("/api/v1/tasks", json=RETRIEVAL)).json() == answer.json()


async def test_order_shows_what_was_picked(http, rig):
    order = {"id": "o1", "lines": [{"sku": "CUP/RED", "quantity": 9}]}
    rig.link.plant_runs = False
    assert (await http.post("/api/v1/orders", json=order)).status_code == 202
    assert (await get(http, "orders"))["items"][0]["id"] == "o1"
    rig.link.plant_runs = True
    await until(lambda: rig.link.heard("order.completed", "o1"))
    assert (await get(http, "orders/o1"))["lines"] == [
        {"sku": "CUP/RED", "ordered": 9, "picked": 7, "lots": None}
    ]


async def test_held_request_waits_for_its_rejection(http):
    answer = await http.post("/api/v1/tasks", json={**RETRIEVAL, "load": "nowhere"})
    assert (answer.status_code, answer.json()["type"]) == (422, "task.rejected")
    assert "nowhere" in answer.json()["detail"]
    assert (await http.get("/api/v1/tasks/t/1")).status_code == 404


@pytest.mark.parametrize("body", [b"", b"\xff", b"[]", b'{"id":"t1","type":"store"}'])
async def test_malformed_body_is_rejected_as_on_the_broker(http, body):
    answer = await http.post("/api/v1/tasks", content=body)
    assert (answer.status_code, answer.json()["reason"]) == (422, "malformed")


async def test_bodies_and_pages_are_bounded(http):
    assert (await http.post("/api/v1/orders", content=b" " * 1_000_001)).status_code == 413
    for query in ("events?limit=1001", f"events?after={2**64}", "stock?limit=0"):
        assert (await http.get(f"/api/v1/{query}")).status_code == 422


async def test_loads_and_skus_may_have_slashes(http):
    assert (await get(http, "loads/T/3"))["location"] == "A1.2.4.L1"
    assert (await get(http, "loads/T%2F3"))["quantity"] == 7
    assert [load["id"] for load in (await get(http, "stock/CUP/RED"))["items"]] == ["T/3"]
    assert (await http.get("/api/v1/loads/T4")).status_code == 404


async def test_stock_comes_in_pages_and_counts_only_what_has_arrived(http, rig):
    rig.link.plant_runs = False
    coming = {"id": "s1", "type": "store", "load": "N1", "sku": "MUG", "quantity": 100}
    await http.post("/api/v1/tasks", json=coming)
    await rig.service.submit(retrieve("t1", "T2"))
    assert (await get(http, "stock", limit=1))["next"] == "CUP/RED"
    assert await get(http, "stock", after="CUP/RED") == {
        "items": [
            {
                "sku": "MUG",
                "loads": 2,
                "quantity": 15,
                "reserved": 5,
                "unusable": 0,
                "dispensers": [],
            }
        ],
        "next": None,
    }


async def test_events_are_replayed_until_they_are_pruned(http, rig):
    answers = [(await http.post("/api/v1/tasks", json={"id": n})).json() for n in range(3)]
    marks = rig.service.marks
    assert await get(http, "events", after=1, limit=1) == {
        "stream": marks.stream,
        "last_seq": 3,
        "events": answers[1:2],
    }
    await rig.store.commit(Batch(marks._replace(published=2)))
    await rig.store.prune(1e9, 10)
    gone = await http.get("/api/v1/events?after=1")
    assert (gone.status_code, gone.json()["first_seq"]) == (410, 3)
    assert (await get(http, "events", after=2))["events"] == answers[2:]


async def test_devices_are_listed_with_their_place(http):
    devices = {device["id"]: device for device in (await get(http, "devices"))["items"]}
    assert devices["A1.shuttle-2"]["location"] == "A1.2.in"
    assert await get(http, "alarms") == {"items": [], "next": None}


async def test_stalled_controller_is_alive_but_not_ready(http, rig):
    assert (await http.get("/readyz")).json()["state"] == "ready"
    fill_disk(rig.store)
    rig.link.post(retrieve("t1", "T1"))
    await until(lambda: rig.service.presence.store_trouble)
    probe = await http.get("/readyz")
    assert probe.status_code == 503
    assert "The store :memory: failed" in probe.json()["detail"]
    assert (await http.get("/healthz")).status_code == 200
    assert (await http.get("/api/v1/tasks/t1")).status_code == 503
    assert (await http.post("/api/v1/tasks", json=RETRIEVAL)).status_code == 503
    free_disk(rig.store)
    await rig.service.wait_ready()
    assert (await http.get("/readyz")).status_code == 200


async def test_docs_need_no_other_host(http):
    page = (await http.get("/docs")).text
    assert "://" not in page
    for path in re.findall(r'(?:src|href)="([^"]+)"', page):
        assert (await http.get(path)).status_code == 200
    description = await http.get("/openapi.json")
    named = set(re.findall(r"#/components/schemas/([\w-]+)", description.text))
    assert {"StoreTask", "Line"} <= named <= set(description.json()["components"]["schemas"])


async def test_a_wrong_parameter_is_refused_in_a_sentence(http):
    answer = await http.get("/api/v1/loads", params={"limit": 0})
    detail = "limit: Input should be greater than or equal to 1."
    assert (answer.status_code, answer.json()) == (422, {"reason": "malformed", "detail": detail})


async def test_a_request_that_breaks_off_is_no_internal_error():
    async def hung_up():
        return {"type": "http.disconnect"}

    with pytest.raises(HTTPException, match="400"):
        await read_body(Request({"type": "http"}, hung_up))
