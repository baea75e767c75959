import math
from random import Random

import pytest
from pydantic import ValidationError

from adapters.files.sites import load_site
from device_emulators.simulation import simulate
from tests.control.rough_world import RoughWorld
from tests.control.world import World
from tests.sites import filled, stock
from wcs.protocol.verbs import Pause, PutBack, Resume, TakeOut
from wcs.protocol.work import NewOrder, Scheduled
from wcs.site.site import Site

DRIVE = {"speed": 2.0, "acceleration": 2.0, "handling": 2.0}


def block(strategy="adaptive", site=(), **changes):
    table = {"id": "X", "aisles": 2, "tiers": 3, "columns": 6, "lifts": 2, "aisle_pitch": 3.0}
    table |= {"tier_height": 0.8, "column_width": 0.8, "shuttle": DRIVE, "cross_shuttle": DRIVE}
    table |= {"lift": DRIVE, "station": {"buffer_capacity": 3, "open_orders": 2}}
    tables = {"name": "test", "strategy": strategy, "cross_aisle_blocks": [table | changes]}
    return Site.model_validate(tables | dict(site))


def busy_hour(world, rows, rng):
    """Stores, retrievals to every destination, counts and orders, all at once."""
    destinations = [None, *world.controller.aisles["X-A1"].destinations]
    for n, row in enumerate(rng.sample(rows, 8)):
        world.store(f"s{n}", f"N{n}", sku="new", quantity=5)
        world.retrieve(f"r{n}", row.load, to=rng.choice(destinations))
        world.task(f"c{n}", "count", load=f"N{n}")
        world.order(f"o{n}", {f"sku{k}": 2 for k in rng.sample(range(4), 2)})


def test_the_shipped_site_has_ten_thousand_slots():
    assert sum(aisle.slots for aisle in load_site("cross-aisle").aisles) >= 10_000


def test_each_pair_of_lifts_needs_its_position():
    with pytest.raises(ValidationError, match="1 values for 2 lifts"):
        block(lift_positions=[0.0])


def test_an_aisle_of_a_block_cannot_join_the_conveyor():
    loop = {"length": 30, "speed": 1.0, "aisles": {"X-A1": 4}}
    with pytest.raises(ValidationError, match=r"take it out of conveyor\.aisles"):
        block(site={"conveyor": loop})


def test_a_retrieval_takes_the_time_of_its_three_carriers():
    world = World(block("baseline", lifts=1), stock(T1="X-A2.3.5.L1"))
    world.retrieve("r", "T1")
    world.finish()
    assert [move.location for move in world.moves] == [
        *("X-A2.3.5.L1", "X-A2.3.out", "X-A2.3.out", "X-L1.3.out", "X-L1.3.out", "X-L1.out")
    ]
    there_s = (4 / 2 + 1) + (6 / 2 + 1) + 2 * (1.6 / 2) ** 0.5
    assert world.moves[-1].end == pytest.approx(2 * there_s + 6 * 2)


@pytest.mark.parametrize(("depth", "platform"), [(1, 1), (2, 2)])
def test_all_work_ends_with_one_place_in_every_buffer(strategy, depth, platform):
    keys = {"lift": DRIVE | {"capacity": platform}, "station": {"buffer_capacity": platform}}
    site = block(strategy, buffer_capacity=1, depth=depth, **keys)
    rows = filled(site, 0.8, skus=4)
    world = World(site, rows)
    busy_hour(world, rows, Random(depth))
    world.finish()
    assert len(world.completed()) == 32


def test_all_totes_of_an_order_reach_one_station(strategy):
    site = block(strategy)
    world = World(site, filled(site, 0.7, skus=6))
    for n in range(6):
        world.order(f"o{n}", {f"sku{k}": 3 for k in range(6)})
    world.finish()
    served = {(move.order, move.device) for move in world.moves if move.op == "take"}
    assert len(world.completed()) == len(served) == 6
    assert len({station for _, station in served}) == 2


def test_a_retrieval_does_not_overtake_the_one_that_it_comes_after(strategy):
    world = World(block(strategy, columns=60), stock(T1="X-A1.3.60.L1", T2="X-A1.1.1.L1"))
    world.retrieve("first", "T1")
    world.retrieve("second", "T2", after="first")
    world.run_to(lambda: world.where("T1") == "X.cross-shuttle-3")
    assert world.why("second").reason == "after"
    world.finish()
    assert world.completed() == ["first", "second"]


def test_work_survives_a_restart_every_few_seconds():
    site = block(buffer_capacity=1)
    rows = filled(site, 0.7, skus=4)
    world = RoughWorld(site, rows)
    busy_hour(world, rows, Random(0))
    while len(world.completed()) < 32:
        assert world.now_s < 3000
        world.run_for(11)
        world.restart()
    world.run_for(120)
    world.assert_settled()


@pytest.mark.parametrize(
    "down", ["X-L1", "X-L1.storage-lift", "X-L2.retrieval-lift", "X.cross-shuttle-2", "X-A1.2"]
)
def test_work_goes_round_what_is_down(strategy, down):
    site = block(strategy)
    world = World(site, filled(site, 0.6, skus=3))
    world.operate(TakeOut(by="ana", target=down))
    for n in range(4):
        world.store(f"s{n}", f"N{n}")
        world.retrieve(f"r{n}", sku=f"sku{n % 3}")
        world.order(f"o{n}", {"sku0": 1, "sku1": 1})
    world.finish()
    assert len(world.completed()) == 12
    assert not [m for m in world.moves if f"{down}." in f"{m.device}. {m.location}"]


def test_a_tote_whose_lift_goes_down_turns_back_and_lets_others_pass(strategy):
    world = World(block(strategy, buffer_capacity=1), stock(T1="X-A1.2.1.L1", T2="X-A1.2.5.L1"))
    world.retrieve("stuck", "T1", to="X-S1", priority=1)
    world.retrieve("other", "T2")
    world.run_to(lambda: world.where("T1") == "X-A1.2.out")
    world.operate(TakeOut(by="ana", target="X-L1.retrieval-lift"))
    world.run_until(200)
    assert world.completed() == ["other"]
    assert world.controller.floor.layout[world.where("T1")].kind == "slot"
    assert world.why("stuck").detail == "X-L1.retrieval-lift is out of service."
    world.operate(PutBack(by="ana", target="X-L1.retrieval-lift"))
    world.finish()
    assert world.ending("stuck").location == "X-S1"


def test_totes_do_not_circle_behind_a_full_outfeed_and_stores_go_on(strategy):
    site = block(strategy, aisles=1, tiers=1, lifts=1, buffer_capacity=1)
    rows = filled(site, 0.5)
    world = World(site, rows)
    world.plant.faults.block_outfeed("X-L1", True, 0)
    world.settle()
    for row in rows:
        world.retrieve(row.load, row.load)
    world.run_until(200)
    assert world.plant.next_wake_s == math.inf
    assert all("X-L1.out is full" in world.why(row.load).detail for row in rows)
    for n in range(4):
        world.store(f"s{n}", f"N{n}")
    world.run_until(500)
    assert len(world.completed()) == 4
    world.plant.faults.block_outfeed("X-L1", False, world.now_s)
    world.settle()
    world.finish()


def test_a_store_with_no_working_tier_raises_an_alarm_until_there_is_one():
    world = World(block(tiers=1, lifts=1))
    world.operate(TakeOut(by="ana", target="X.cross-shuttle-1"))
    world.store("s", "N1")
    world.run_until(60)
    assert world.why("s").reason == "no_room"
    assert "no_room:X-L1.storage-lift" in world.controller.alarms
    world.operate(PutBack(by="ana", target="X.cross-shuttle-1"))
    world.finish()
    assert not world.controller.alarms


def test_adaptive_takes_the_nearer_lift_where_cross_shuttles_are_the_limit():
    site = block(aisles=6, tiers=1, lift_positions=[3.0, 18.0])
    world = World(site, stock(T1="X-A1.1.1.L1", T2="X-A6.1.1.L1"))
    world.retrieve("r1", "T1")
    world.retrieve("r2", "T2")
    world.finish()
    assert [world.ending(name).location for name in ("r1", "r2")] == ["X-L1.out", "X-L2.out"]


def test_a_busy_lift_starves_no_tier_when_all_totes_are_asked_for_at_once():
    slow = DRIVE | {"handling": 10.0}
    tiers = {f"T{n}-{column}": n for n in (1, 2, 3) for column in range(1, 7)}
    rows = stock(**{load: f"X-A1.{n}.{load[-1]}.L1" for load, n in tiers.items()})
    world = World(block(aisles=1, lifts=1, lift=slow), rows)
    for load in tiers:
        world.retrieve(load, load)
    world.finish()
    done = [event.id for event in world.events if event.type == "task.completed"]
    assert sorted(tiers[load] for load in done[:9]) == [1, 1, 1, 2, 2, 2, 3, 3, 3]


def test_pausing_a_block_pauses_its_aisles_lifts_and_stations():
    world = RoughWorld(block())
    world.do(Pause, "X")
    assert {device.condition for device in world.controller.devices.values()} == {"paused"}
    world.do(Resume, "X")
    assert {device.condition for device in world.controller.devices.values()} == {"ready"}


def test_emulated_pickers_stand_in_at_a_blocks_screens():
    order = NewOrder(id="o", lines=[{"sku": "pen", "quantity": 2}])
    site, rows = block(station={"confirm": "screen"}), stock(T=("X-A1.1.1.L1", "pen", 5))
    assert simulate(site, rows, [Scheduled(0, order)]).report()["units_picked"] == 2
