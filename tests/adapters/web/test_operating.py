import pytest

from tests.service.rig import fill_disk, retrieve, until

SHUTTLE = "A1.shuttle-1"


async def give(http, verb, target, **more):
    return await http.post(f"/api/v1/verbs/{verb}", json={"by": "ana", "target": target, **more})


async def get(http, path):
    response = await http.get(f"/api/v1/{path}")
    assert response.status_code == 200, response.text
    return response.json()


async def test_pause_shows_in_the_stops_the_journal_and_what_waits(http, rig):
    await until(lambda: rig.service.controller.devices[SHUTTLE].state)
    event = (await give(http, "pause", "A1")).json()
    assert (event["type"], event["by"], event["seq"]) == ("operator.pause", "ana", 1)
    assert await get(http, "journal") == {"events": [event]}
    assert (await get(http, "stops"))["items"] == [
        {"id": "paused:A1", "how": "paused", "target": "A1", "by": "ana"}
    ]
    await rig.service.submit(retrieve("T1", "T1"))
    assert [
        (item["kind"], item["state"], item["waits_for"]["reason"])
        for item in (await get(http, "why/T1"))["items"]
    ] == [("task", "running", "device_paused"), ("load", "A1.1.1.L1", "device_paused")]

    await give(http, "resume", "A1")
    await until(lambda: rig.link.heard("task.completed", "T1"))
    (task,) = (await get(http, "why/T1"))["items"]
    assert (task["state"], task["waits_for"]) == ("completed", None)


async def test_load_at_rest_waits_for_nothing_but_one_that_is_reserved_does(http, rig):
    await give(http, "pause", "site")
    assert (await get(http, "why/T/3"))["items"][0]["waits_for"] is None
    await rig.service.submit(retrieve("t1", "T1", to="S1"))
    await rig.service.submit(retrieve("t2", "T/3", after="t1"))
    assert (await get(http, "loads/T/3"))["waits_for"]["reason"] == "after"
    assert (await http.get("/api/v1/why/nothing")).status_code == 404


@pytest.mark.parametrize(
    ("verb", "target", "more", "status", "reason", "words"),
    [
        ("pause", "A9", {}, 404, "unknown_target", "A9"),
        ("resume", "A1", {}, 409, "not_stopped", "not paused"),
        ("correct", "T1", {"location": "A1.2.3.R1"}, 409, "slot_taken", "T2"),
        ("correct", "T1", {}, 422, "malformed", "give a location"),
        ("pause", "A1", {"by": None}, 422, "malformed", "by"),
        ("cancel", "t1", {"off": "order"}, 422, "malformed", "off"),
    ],
)
async def test_refusal_has_a_reason_and_a_sentence(http, verb, target, more, status, reason, words):
    answer = await give(http, verb, target, **more)
    assert (answer.status_code, answer.json()["reason"]) == (status, reason)
    assert words in answer.json()["detail"]


async def test_verb_gets_503_while_the_store_fails(http, rig):
    fill_disk(rig.store)
    answer = await give(http, "pause", "site")
    assert (answer.status_code, "readonly" in answer.json()["detail"]) == (503, True)


async def test_another_website_cannot_give_a_verb(http):
    body, origin = {"by": "x", "target": "site"}, {"Origin": "http://shop.example"}
    assert (await http.post("/api/v1/verbs/pause", json=body, headers=origin)).status_code == 403


async def test_empty_slot_is_shown_and_its_alarms_end_by_their_own_cures(http, rig):
    rig.link.plant.faults.remove_load("T1", rig.link.plant.now_s)
    await rig.service.submit(retrieve("t1", "T1"))
    await until(lambda: rig.link.heard("task.failed", "t1"))
    slot = await get(http, "slots/A1.1.1.L1")
    assert (slot["load"], slot["blocked"]) == (None, True)
    assert slot["stops"] == ["out_of_service:A1.1.1.L1"]
    assert slot["alarms"] == ["load_missing:T1", "slot_suspect:A1.1.1.L1"]
    metrics = (await http.get("/metrics")).text
    assert 'wcs_stops{how="out_of_service",scope="slot"} 1.0' in metrics
    assert 'wcs_alarms{code="load_missing"} 1.0' in metrics
    assert 'wcs_alarms{code="device_fault"} 0.0' in metrics

    cures = [cure for alarm in (await get(http, "alarms"))["items"] for cure in alarm["cures"]]
    assert cures == [
        {"verb": "correct", "body": {"target": "T1", "location": None}},
        {"verb": "write-off", "body": {"target": "T1"}},
        {"verb": "put-back", "body": {"target": "A1.1.1.L1"}},
        {"verb": "correct", "body": {"target": None, "location": "A1.1.1.L1"}},
    ]
    for cure in cures[1:3]:
        assert (await give(http, cure["verb"], **cure["body"])).status_code == 200
    assert (await get(http, "alarms"))["items"] == []
    assert 'wcs_verbs_total{verb="write-off"} 1.0' in (await http.get("/metrics")).text


async def test_slot_shows_its_load_and_a_wrong_name_says_what_exists(http):
    slot = await get(http, "slots/A1.2.3.R1")
    assert (slot["tier"], slot["column"], slot["load"]["quantity"]) == (2, 3, 5)
    for name, words in (("A1.3.1.L1", "has 2 tiers"), ("A1.in", "is no slot")):
        answer = await http.get(f"/api/v1/slots/{name}")
        assert (answer.status_code, words in answer.json()["detail"]) == (404, True)
