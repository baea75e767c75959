from random import Random

import pytest

from device_emulators.simulation import simulate
from tests.control.world import World
from tests.sites import crane_aisle, filled, one_aisle, one_crane, stock, with_stations
from wcs.protocol.work import RetrieveTask, Scheduled, decode_request


def test_higher_priority_goes_first_even_on_a_tier_without_a_shuttle(strategy):
    site = one_aisle(strategy, shuttles=1, depth=1)
    world = World(site, rows := filled(site, 0.5))
    for row in rows[10:16]:
        world.retrieve(row.load, row.load)
    world.retrieve("urgent", rows[-1].load, priority=5)
    world.finish()
    assert world.completed().index("urgent") <= 1


def test_due_time_goes_before_work_that_has_none(strategy):
    site = one_aisle(strategy, depth=1)
    world = World(site, rows := filled(site, 0.5))
    for row in rows[:8]:
        world.retrieve(row.load, row.load)
    world.retrieve("due", rows[8].load, due="1970-01-01T00:00:40Z")
    world.finish()
    assert world.completed().index("due") == 1


@pytest.mark.parametrize("build", [one_aisle, one_crane, with_stations])
def test_chain_of_afters_comes_out_in_order(strategy, build):
    site = build(strategy, depth=2)
    world = World(site, rows := filled(site, 0.9))
    chain = [row.load for row in Random(2).sample(rows, 40)]
    for before, load in zip([None, *chain], chain, strict=False):
        world.retrieve(load, load, after=before)
    world.finish()
    assert world.completed() == chain


def test_task_that_ends_in_any_way_releases_those_after_it():
    world = World(one_aisle(), stock(T1="A1.1.9.L2", T2="A1.2.1.L2"))
    world.retrieve("first", "T1")
    world.retrieve("second", "T2", after="first")
    assert world.why("second").reason == "after"
    world.task("c", "cancel", target="first")
    world.finish()
    assert [world.outcome(name) for name in ("first", "second")] == ["cancelled", "completed"]


def test_retrieval_by_sku_takes_the_cheapest_load(strategy):
    rows = stock(
        far=("A1.1.10.L2", "pen", 5),
        buried=("A1.1.1.L2", "pen", 5),
        lid="A1.1.1.L1",
        near=("A1.1.2.L2", "pen", 5),
    )
    world = World(one_aisle(strategy), rows)
    world.retrieve("r", sku="pen")
    world.finish()
    assert world.ending("r").load == "near"


def test_retrieval_waits_for_a_load_on_its_way_in(strategy):
    world = World(one_aisle(strategy))
    world.store("s", "T1")
    world.retrieve("r", "T1")
    assert world.why("r").reason == "load_on_its_way_in"
    world.finish()
    assert world.completed() == ["s", "r"]


def test_message_that_overtook_another_is_held_for_it():
    world = World(one_aisle())
    world.task("c", "cancel", target="r2")
    world.retrieve("r2", "T2", after="r1")
    world.retrieve("r1", "T1")
    world.run_until(1.5)
    assert not world.events
    world.store("s1", "T1")
    world.store("s2", "T2")
    world.finish()
    assert [world.outcome(name) for name in ("r1", "r2")] == ["completed", "cancelled"]


def test_unknown_load_is_rejected_after_two_seconds_and_its_id_is_free_again():
    world = World(one_aisle(), stock(T1="A1.1.1.L2"))
    world.retrieve("r", "nothing")
    world.finish()
    assert (world.outcome("r"), world.now_s) == (("rejected", "unknown_load"), 2.0)
    world.retrieve("r", "T1")
    world.finish()
    assert world.completed() == ["r"]


def test_repeat_is_not_done_twice_and_other_content_is_rejected():
    world = World(one_aisle(), stock(T1="A1.1.1.L2", T2="A1.1.2.L2"))
    world.retrieve("r", "T1")
    world.finish()
    world.controller.handle(decode_request("task", b'{"id":"r","type":"retrieve","load":"T1"}'), 99)
    out = world.controller.drain()
    assert (out.repeats, out.events) == ([("task", "r")], [])
    world.retrieve("r", "T2")
    assert (world.events[-1].type, world.events[-1].reason) == ("task.rejected", "id_conflict")


@pytest.mark.parametrize(
    ("kind", "fields", "reason"),
    [
        ("store", {"load": "T1"}, "duplicate_load"),
        ("store", {"load": "A1.shuttle-1"}, "malformed"),
        ("store", {"load": "P", "kind": "pallet"}, "no_aisle"),
        ("store", {}, "malformed"),
        ("retrieve", {"load": "T2"}, "already_requested"),
        ("retrieve", {"load": "T1", "to": "the moon"}, "unknown_destination"),
        ("retrieve", {"load": "T1", "sku": "ink"}, "wrong_sku"),
        ("retrieve", {"load": "T1", "after": "nothing"}, "unknown_task"),
        ("retrieve", {"sku": "ink"}, "no_stock"),
        ("cancel", {"target": "nothing"}, "unknown_task"),
    ],
)
def test_impossible_task_is_rejected_and_disturbs_nothing(kind, fields, reason):
    world = World(one_aisle(), stock(T1="A1.1.1.L2", T2="A1.1.2.L2"))
    world.retrieve("good", "T2")
    world.task("bad", kind, **fields)
    world.finish()
    assert world.outcome("bad") == ("rejected", reason)
    assert world.ending("bad").detail.endswith(".")
    assert (world.completed(), world.where("T1")) == (["good"], "A1.1.1.L2")


def test_site_with_totes_and_pallets_tells_them_apart():
    world = World(one_aisle(site={"crane_aisles": [crane_aisle()]}))
    world.store("plain", "T1")
    world.store("named", "P1", kind="pallet")
    world.store("tall", "P2", height=1.5)
    world.finish()
    assert [world.where(load)[:2] for load in ("T1", "P1", "P2")] == ["A1", "C1", "C1"]


def test_load_cannot_be_sent_to_another_aisles_outfeed():
    world = World(one_aisle(site={"crane_aisles": [crane_aisle()]}), stock(T1="A1.1.1.L2"))
    world.retrieve("r", "T1", to="C1.out")
    assert world.outcome("r") == ("rejected", "unreachable")


def test_store_fails_if_its_load_has_not_come_in_an_hour():
    world = World(one_aisle())
    world.plant.faults.delay_arrivals(lambda event: None)
    world.store("s", "T1")
    world.retrieve("r", "T1")
    world.finish()
    assert world.outcome("s") == world.outcome("r") == ("failed", "never_arrived")
    assert world.now_s == 3600


def test_load_that_queues_for_over_an_hour_has_arrived():
    world = World(one_crane(columns=30))
    for n in range(150):
        world.store(f"s{n}", f"P{n}")
    world.finish()
    assert len(world.completed()) == 150
    assert world.now_s > 4000


@pytest.mark.parametrize("build", [one_aisle, one_crane, with_stations])
@pytest.mark.parametrize("kind", ["store", "retrieve"])
def test_cancel_at_any_moment_either_undoes_the_task_or_is_too_late(strategy, build, kind):
    site, outcomes = build(strategy, depth=2), set()
    aisle = site.aisles[-1].id
    for moment_s in range(0, 120, 3):
        world = World(site, stock(deep=f"{aisle}.3.5.L2", front=f"{aisle}.3.5.L1"))
        world.plant.faults.delay_arrivals(lambda event: 5.0)
        world.task("t", kind, load="deep" if kind == "retrieve" else "new")
        world.run_until(moment_s)
        world.task("c", "cancel", target="t")
        world.finish()
        outcomes.add((world.outcome("t"), world.outcome("c"), len(world.plant.loads())))
    assert outcomes == {
        ("cancelled", "completed", 2),
        ("completed", ("failed", "too_late"), 3 if kind == "store" else 1),
    }


def test_simulation_takes_a_due_date_from_the_year_one():
    task = RetrieveTask(id="r", load="T1", due="0001-01-01T00:00:00")
    tally = simulate(one_aisle("adaptive"), stock(T1="A1.1.1.L2"), [Scheduled(0.0, task)])
    assert tally.report()["tasks_completed"] == 1
