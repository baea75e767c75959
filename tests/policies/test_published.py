import itertools
from collections import Counter
from random import Random

import numpy as np
import pytest

from tests.control.world import World
from tests.sites import filled, one_aisle, one_crane, stock
from wcs.policies.published.schedule import Estimate, look_ahead
from wcs.policies.published.storage import zone_limits
from wcs.policies.published.transfers import Free, most_work_closest, share_out
from wcs.policies.published.transfers import look_ahead as best_transfer
from wcs.policies.strategies import BASELINE, PUBLISHED, strategy_of


def column(location):
    return int(location.split(".")[2])


def test_deep_slots_fill_first_from_the_front_of_the_aisle():
    world = World(one_aisle("baseline", tiers=1, shuttles=1, columns=2))
    for n in range(6):
        world.store(f"s{n}", f"T{n}")
    world.finish()
    slots = [world.where(f"T{n}").removeprefix("A1.1.") for n in range(6)]
    assert slots == ["1.L2", "1.R2", "2.L2", "2.R2", "1.L1", "1.R1"]


def test_tote_goes_to_the_emptiest_tier():
    world = World(one_aisle(), stock(T1="A1.1.1.L2", T2="A1.3.1.L2"))
    world.store("s", "N")
    world.finish()
    assert world.where("N") == "A1.2.1.L2"


def test_tote_joins_its_own_sku_in_a_lane():
    world = World(one_aisle(), stock(T1=("A1.3.7.R2", "pen", 1)))
    world.store("s", "N", sku="pen")
    world.finish()
    assert world.where("N") == "A1.3.7.R1"


@pytest.mark.parametrize("zoning", ["horizontal", "vertical", "radial"])
def test_zones_split_the_rack_ten_twenty_seventy(zoning):
    limits = np.array(zone_limits(zoning, 10, 200)[1:])
    assert np.diff(limits).sum(axis=0) == pytest.approx([200, 400, 1400], abs=10)
    tiers_with_class_a = int((limits[:, 1] > 0).sum())
    assert tiers_with_class_a == {"horizontal": 10, "vertical": 1, "radial": 4}[zoning]


def test_each_class_is_stored_in_its_zone():
    classes = {"classes": {"a": ["fast"], "b": ["middling"]}}
    world = World(one_aisle(site=classes, columns=20))
    for sku in ("fast", "middling", "slow"):
        world.store(sku, sku, sku=sku)
    world.finish()
    assert [column(world.where(sku)) for sku in ("fast", "middling", "slow")] == [1, 3, 7]


def test_crane_puts_fast_movers_nearer_than_slow_ones():
    site = one_crane(columns=40)
    rows = stock(**{f"P{n}": (f"C1.1.{n + 1}.L1", "fast" if n > 5 else f"s{n}") for n in range(16)})
    world = World(site, rows)
    for row in rows:
        world.retrieve(f"r{row.load}", row.load)
    world.finish()
    world.store("a", "slow", sku="s1")
    world.store("b", "fast", sku="fast")
    world.finish()
    assert column(world.where("fast")) < 8 < 18 < column(world.where("slow"))


def test_look_ahead_comes_within_two_percent_of_the_best_order():
    rng, drive_s, found_s, best_s = Random(1), np.arange(101) * 0.25, 0.0, 0.0
    for _ in range(20):
        jobs = [(0, c := rng.randint(1, 100), 8 + drive_s[c], 0, n - 1) for n in range(3)]
        jobs += [(c := rng.randint(1, 100), 0, 8 + drive_s[c], 0, -1) for _ in range(3)]
        found_s += look_ahead(np.array(jobs, float), drive_s, 0, 6)[1]
        best_s += sum(job[2] for job in jobs) + min(
            sum(drive_s[abs(jobs[b][0] - jobs[a][1])] for a, b in itertools.pairwise((3, *order)))
            for order in itertools.permutations(range(6))
            if [job for job in order if job < 3] == [0, 1, 2]
        )
    assert best_s <= found_s + 1e-6 < 1.02 * best_s


def test_sharing_out_improves_on_longest_first():
    work_s = dict(enumerate([3.0, 3.0, 2.0, 2.0, 2.0]))
    shares = share_out([0.0, 0.0], work_s)
    assert sorted(sum(work_s[tier] for tier in share) for share in shares) == [6.0, 6.0]


def test_spare_shuttles_send_the_closest_to_the_most_work():
    aisle = World(one_aisle(tiers=6, shuttles=3)).controller.aisles["A1"].view
    fleet = [Free(s, s.tier, at, 0.0) for s, at in zip(aisle.shuttles, (0, 10, 0), strict=True)]
    free, target = most_work_closest(aisle, fleet, {5: Estimate(20, 0), 6: Estimate(90, 0)})
    assert (free.shuttle.id, target) == ("A1.shuttle-2", 6)


def test_scarce_shuttles_start_with_the_transfer_that_ends_everything_soonest():
    aisle = World(one_aisle(tiers=6, shuttles=2)).controller.aisles["A1"].view
    fleet = [Free(shuttle, shuttle.tier, 0, 0.0) for shuttle in aisle.shuttles]
    work = {4: Estimate(20, 0), 5: Estimate(300, 0), 6: Estimate(20, 0)}
    assert best_transfer(aisle, fleet, work)[1] == 5


def test_baseline_spreads_totes_over_all_tiers():
    world = World(one_aisle("baseline", columns=100))
    for n in range(150):
        world.store(f"s{n}", f"T{n}")
    world.finish()
    tiers = Counter(place.split(".")[1] for place in world.plant.loads().values())
    assert 35 < min(tiers.values()) <= max(tiers.values()) < 65


def test_site_can_mix_policies():
    site = one_aisle("baseline", site={"policies": {"lifts": "published"}})
    strategy = strategy_of(site)
    assert (strategy.lifts, strategy.storage) == (PUBLISHED.lifts, BASELINE.storage)


def test_same_seed_gives_the_same_moves():
    def run():
        site = one_aisle("baseline", shuttles=2)
        world = World(site, rows := filled(site, 0.7), seed=4)
        for n, row in enumerate(rows[::4]):
            world.store(f"s{n}", f"N{n}")
            world.retrieve(f"r{n}", row.load)
        world.finish()
        return world.moves

    assert run() == run()
