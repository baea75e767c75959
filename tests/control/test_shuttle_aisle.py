import itertools
from random import Random

import pytest

from tests.control.world import World
from tests.sites import filled, one_aisle, stock


def test_a_tote_goes_in_and_comes_out(strategy):
    world = World(one_aisle(strategy))
    world.store("in", "T1")
    world.finish()
    assert world.events[0].location == "A1.in"
    assert world.ending("in").location == world.where("T1")
    world.retrieve("out", "T1")
    world.finish()
    assert world.ending("out").location == "A1.out"
    assert world.where("T1") is None


def test_a_retrieval_takes_the_time_of_the_motion_model():
    world = World(one_aisle("baseline"), stock(T1="A1.2.10.L2"))
    world.retrieve("r", "T1")
    world.finish()
    drive_s, lift_s = 2 * (5.5 / 1.5) ** 0.5, 2 * (0.5 / 6) ** 0.5
    expected_s = 2 * drive_s + 6 + 4 + 2 * lift_s + 2 * 1.75
    assert world.ending("r").cycle_s == pytest.approx(expected_s, abs=1e-3)


def test_blocker_stays_on_its_tier(strategy):
    world = World(one_aisle(strategy), stock(deep="A1.2.5.L2", front="A1.2.5.L1"))
    world.retrieve("r", "deep")
    world.finish()
    assert world.outcome("r") == "completed"
    assert world.where("front").startswith("A1.2.")


def test_blocker_that_is_wanted_goes_straight_out(strategy):
    world = World(one_aisle(strategy), stock(deep="A1.2.5.L2", front="A1.2.5.L1"))
    world.retrieve("r1", "deep")
    world.run_to(lambda: world.where("front") == "A1.shuttle-2" or world.now_s > 1)
    world.retrieve("r2", "front")
    world.finish()
    assert sorted(world.completed()) == ["r1", "r2"]


def test_tote_wanted_while_it_is_being_relocated_comes_out(strategy):
    world = World(one_aisle(strategy), stock(deep="A1.2.5.L2", front="A1.2.5.L1"))
    world.retrieve("r1", "deep")
    world.run_to(lambda: world.where("front") == "A1.shuttle-2")
    world.retrieve("r2", "front")
    world.finish()
    assert sorted(world.completed()) == ["r1", "r2"]


def test_storage_lift_carries_two_totes_on_a_tour(strategy):
    world = World(one_aisle(strategy))
    for n in range(4):
        world.store(f"s{n}", f"T{n}")
    world.finish()
    ops = [op for op, _, _ in world.steps("A1.storage-lift") if op != "move"]
    assert ops == ["pick", "pick", "drop", "drop"] * 2


def test_shuttle_changes_tier_for_work_on_another(strategy):
    world = World(one_aisle(strategy, shuttles=1), stock(T1="A1.3.2.R2"))
    world.retrieve("r", "T1")
    assert world.why("r").reason == "no_shuttle"
    world.finish()
    assert [step for step in world.steps("A1.shuttle-lift") if step[0] != "move"] == [
        ("pick", "A1.1.transfer", "A1.shuttle-1"),
        ("drop", "A1.3.transfer", "A1.shuttle-1"),
    ]


def test_tall_tote_gets_the_tall_tier_however_many_short_ones_come_first(strategy):
    world = World(one_aisle(strategy, tier_heights=[0.4, 0.8, 0.4], columns=2, depth=1))
    for n in range(8):
        world.store(f"short{n}", f"S{n}", height=0.3)
    for n in range(5):
        world.store(f"tall{n}", f"T{n}", height=0.7)
    world.store("giant", "G", height=0.9)
    world.finish()
    assert {world.where(f"T{n}").split(".")[1] for n in range(4)} == {"2"}
    assert world.outcome("tall4") == ("rejected", "rack_full")
    assert world.outcome("giant") == ("rejected", "too_tall")


def test_full_rack_keeps_a_slot_a_tier_and_can_be_emptied(strategy):
    world = World(one_aisle(strategy, columns=3, shuttles=2))
    for n in range(40):
        world.store(f"s{n}", f"T{n}")
    world.finish()
    stored = list(world.plant.loads())
    assert len(stored) == 36 - 3
    for load in sorted(stored, key=lambda load: -int(world.where(load)[-1])):
        world.retrieve(f"r{load}", load)
    world.finish()
    assert not world.plant.loads()


def test_brim_full_opening_stock_can_be_emptied(strategy):
    site = one_aisle(strategy, columns=3, shuttles=2)
    world = World(site, rows := filled(site, 1.0))
    for row in rows:
        world.retrieve(f"r{row.load}", row.load)
    world.finish()
    assert len(world.completed()) == 36


def test_tote_that_can_never_be_dug_out_says_so_and_fails(strategy):
    site = one_aisle(strategy, columns=3)
    world = World(site, rows := filled(site, 1.0))
    world.retrieve("r", rows[0].load)
    assert world.why("r").reason == "no_room_to_dig"
    world.finish()
    assert world.outcome("r") == ("failed", "no_room_to_dig")


@pytest.mark.parametrize(
    ("depth", "shuttles", "buffer", "capacity"),
    list(itertools.product((1, 2), (1, 2, 4), (1, 3), (1, 3))),
)
def test_no_flood_of_work_deadlocks(strategy, depth, shuttles, buffer, capacity):
    lift = {"speed": 4.0, "acceleration": 6.0, "handling": 1.75, "capacity": capacity}
    shape = {"tiers": 4, "columns": 4, "depth": depth, "shuttles": shuttles}
    site = one_aisle(strategy, **shape, buffer_capacity=buffer, tote_lift=lift)
    world, rng = World(site, rows := filled(site, 0.85)), Random(1)
    known, asked = [row.load for row in rows], 0
    for n in range(60):
        world.run_until(world.now_s + rng.expovariate(1 / 4))
        world.store(f"s{n}", f"N{n}")
        if f"N{n}" in world.controller.inventory.loads:
            known.append(f"N{n}")
            asked += 1
        if known:
            world.retrieve(f"r{n}", known.pop(rng.randrange(len(known))))
            asked += 1
    world.finish()
    assert len(world.completed()) == asked > 50
