from random import Random

from tests.control.world import World
from tests.sites import filled, one_aisle, one_crane, stock, with_stations
from wcs.policies.adaptive import jobs, slots
from wcs.policies.sequencer import search
from wcs.site.site import Site


def column(location):
    return int(location.split(".")[2])


def makespan_s(site, tasks=60):
    world, rng = World(site, rows := filled(site, 0.75)), Random(1)
    for n, row in enumerate(rng.sample(rows, tasks)):
        world.store(f"s{n}", f"N{n}")
        world.retrieve(f"r{n}", row.load)
    world.finish()
    return world.moves[-1].end


def test_adaptive_is_the_default():
    assert Site.model_fields["strategy"].default == "adaptive"


def test_adaptive_clears_a_backlog_sooner_than_published():
    for build, shape in (
        (one_aisle, {"columns": 80, "buffer_capacity": 4}),
        (one_aisle, {"columns": 80, "tiers": 6, "shuttles": 2, "buffer_capacity": 4}),
        (one_crane, {"columns": 40, "depth": 2}),
    ):
        assert makespan_s(build("adaptive", **shape)) < makespan_s(build(**shape))


def test_no_decision_waits_for_the_compiler():
    makespan_s(one_aisle("adaptive", columns=30), 20)
    makespan_s(one_crane("adaptive", columns=30), 20)
    kernels = (jobs.pose, search.sequence, slots.best_spot, slots.price_spots)
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1, 1]


def test_blocker_goes_to_a_hole_nearby():
    site = one_aisle("adaptive", tiers=1, shuttles=1, columns=100)
    rows = filled(site, 0.75)
    places = {row.location: row.load for row in rows}
    front = next(at for at in places if at.endswith("1") and 45 < column(at) < 55)
    world = World(site, rows)
    world.retrieve("r", places[front[:-1] + "2"])
    world.finish()
    assert abs(column(world.where(places[front])) - column(front)) <= 2


def test_both_totes_of_a_tour_go_to_one_tier_when_stores_queue():
    world = World(one_aisle("adaptive", tiers=8, shuttles=8, buffer_capacity=4))
    for n in range(20):
        world.store(f"s{n}", f"T{n}")
    world.finish()
    drops = [at for op, at, _ in world.steps("A1.storage-lift") if op == "drop"]
    assert drops[0:16:2] == drops[1:16:2]


def test_shuttle_lift_sets_off_while_the_shuttle_is_still_driving():
    rows = stock(T1="A1.1.60.L2", T2="A1.2.55.L2", T4="A1.4.1.L2")
    world = World(one_aisle("adaptive", tiers=4, shuttles=2, columns=60), rows)
    world.finish()
    world.retrieve("r2", "T2")
    world.run_until(world.now_s + 5)
    world.retrieve("r1", "T1")
    world.retrieve("r4", "T4")
    world.finish()
    first = next(move for move in world.moves if move.device == "A1.shuttle-lift")
    drive = [m for m in world.moves if (m.device, m.op) == ("A1.shuttle-2", "move")][1]
    assert (first.op, first.location, first.start) == ("move", "A1.2.transfer", drive.start)


def test_idle_shuttle_digs_out_a_tote_whose_turn_is_coming():
    rows = stock(first="A1.1.60.L2", second="A1.2.3.L2", lid="A1.2.3.L1")
    world = World(one_aisle("adaptive", columns=60), rows)
    world.retrieve("r1", "first")
    world.retrieve("r2", "second", after="r1")
    world.run_to(lambda: world.where("first") == "A1.1.out")
    assert (world.where("second"), world.where("lid") == "A1.2.3.L1") == ("A1.2.3.L2", False)


def test_popular_sku_moves_forward_without_any_classes():
    site = with_stations("adaptive", columns=60, depth=1)
    rows = filled(site, 0.6, skus=40, units=1000)
    world, rng = World(site, rows), Random(1)
    for n in range(150):
        world.order(f"o{n}", {"sku0": 1, f"sku{rng.randrange(1, 40)}": 1})
        world.run_until(world.now_s + 60)
    world.finish()
    skus = {row.load: row.sku for row in rows}
    visited = {move.load for move in world.moves if move.op == "take"}
    hot, cold = (
        [column(world.where(load)) for load in visited if (skus[load] == "sku0") == is_hot]
        for is_hot in (True, False)
    )
    assert sum(hot) / len(hot) < 0.4 * sum(cold) / len(cold)


def test_order_opens_where_its_skus_are_coming_anyway():
    world = World(with_stations("adaptive"), stock(T1=("A1.1.1.L2", "pen", 10)))
    world.order("a", {"pen": 2})
    world.order("b", {"pen": 3})
    world.finish()
    assert world.ending("a").location == world.ending("b").location
