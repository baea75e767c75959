import pytest

from tests.control.world import World
from tests.sites import filled, one_crane, stock


def test_crane_drives_and_hoists_at_once():
    world = World(one_crane("baseline"), stock(P1="C1.3.10.R1"))
    world.retrieve("r", "P1")
    world.finish()
    drive_s, hoist_s = 2 * (11.6 / 0.6) ** 0.5, 3.4 / 1.0 + 1.0 / 0.5
    assert world.ending("r").cycle_s == pytest.approx(2 * max(drive_s, hoist_s) + 20, abs=1e-3)


@pytest.mark.parametrize("strategy", ["baseline", "published"])
def test_stores_and_retrievals_pair_into_dual_cycles(strategy):
    site = one_crane(strategy)
    world = World(site, rows := filled(site, 0.5))
    for n, row in enumerate(rows[:4]):
        world.store(f"s{n}", f"N{n}")
        world.retrieve(f"r{n}", row.load)
    world.finish()
    assert [name[0] for name in world.completed()] == ["s", "r"] * 4


def test_two_deep_rack_fills_and_empties(strategy):
    world = World(one_crane(strategy, depth=2, columns=3))
    for n in range(40):
        world.store(f"s{n}", f"P{n}")
    world.finish()
    stored = list(world.plant.loads())
    assert len(stored) == 36 - 3
    for load in sorted(stored, key=lambda load: -int(world.where(load)[-1])):
        world.retrieve(f"r{load}", load)
        world.finish()
    assert not world.plant.loads()


def test_tall_pallet_goes_only_where_it_fits(strategy):
    world = World(one_crane(strategy, tier_heights=[1.2, 1.2, 2.0], columns=2, depth=2))
    for n in range(14):
        world.store(f"low{n}", f"L{n}", height=1.0)
    for n in range(7):
        world.store(f"tall{n}", f"P{n}", height=1.9)
    world.finish()
    assert {world.where(f"P{n}").split(".")[1] for n in range(7)} == {"3"}
