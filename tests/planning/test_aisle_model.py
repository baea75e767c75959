import math
from itertools import product

import numpy as np
import pytest

from benchmarks.aisle_model_table import FILL, TABLE
from benchmarks.racks import EQUIPMENT
from device_emulators.steady_run import steady_run
from wcs.planning.aisle.cases import CASES, Case, Ratios
from wcs.planning.aisle.fill import BALANCED_S, deviation, levels
from wcs.planning.aisle.model import AisleModel
from wcs.planning.aisle.study import study
from wcs.planning.aisle.visits import visits
from wcs.site.aisles import ShuttleAisle
from wcs.site.site import Site


def aisle(tiers=12, columns=96, shuttles=6, **changes):
    shape = {"id": "A1", "tiers": tiers, "columns": columns, "shuttles": shuttles}
    return ShuttleAisle.model_validate(EQUIPMENT | shape | changes)


def throughput(*shape, fill=FILL, storage="closest", **changes):
    return AisleModel(aisle(*shape, **changes), fill, storage).throughput_per_hour()


def test_every_throughput_of_table_4_6_is_matched():
    for (tiers, columns), rates in TABLE.items():
        for shuttles, printed in rates.items():
            assert throughput(tiers, columns, shuttles) == pytest.approx(printed, rel=0.02)


def test_the_simulator_agrees_on_an_aisle_unlike_the_dissertations():
    spec = aisle(6, 30, 3, depth=1, buffer_capacity=999, tier_height=1.0)
    site = Site(name="test", strategy="baseline", shuttle_aisles=(spec,))
    run = steady_run(site, rate_per_hour=140, fill=0.6, hours=16, warm_up_hours=5, seed=1)
    estimate = AisleModel(spec, 0.6).at(140)
    for kind, busy in estimate.utilization.items():
        assert busy == pytest.approx(run.occupancy[kind], rel=0.06)
    assert estimate.store_cycle_s == pytest.approx(run.store.mean_s, rel=0.1)
    assert estimate.retrieve_cycle_s == pytest.approx(run.retrieve.mean_s, rel=0.1)


def test_a_tiers_fill_varies_as_in_the_experiment_of_appendix_one():
    spec, rng, stores = aisle(14, 73, 14), np.random.default_rng(1), 12_000
    fills = []
    for _ in range(200):
        stock = round(0.8 * spec.slots) + rng.permutation([1, -1] * stores).cumsum()[::200]
        fills += list(rng.hypergeometric(stock, spec.slots - stock, 292) / 292)
    assert deviation(spec, 0.8, stores / BALANCED_S) == pytest.approx(np.std(fills), rel=0.05)


@pytest.mark.parametrize("fill", [0.01, 0.5, 0.97, 1.0])
def test_the_levels_of_fill_keep_its_mean(fill):
    assert sum(level * chance for level, chance in levels(fill, 0.05)) == pytest.approx(fill)


@pytest.mark.parametrize("storage", ["closest", "random"])
@pytest.mark.parametrize(("depth", "fill", "ratio"), [(1, 0.8, 0), (2, 0.3, 0), (2, 0.8, 0.375)])
def test_totes_are_in_the_way_only_once_the_deep_slots_are_full(storage, depth, fill, ratio):
    found = visits(100, depth, storage, [(fill, 1.0)])
    assert found.relocation_ratio == pytest.approx(ratio, abs=0.005)
    assert found.stores.sum() == pytest.approx(1)
    assert found.clear.sum() + found.blocked.sum() == pytest.approx(1)


def test_a_case_takes_what_listing_all_its_moves_gives():
    spec = aisle(4, 6, 2)
    model, times, chances = AisleModel(spec, 0.8), [], []
    stores, blocked = model.visits.stores, model.visits.blocked
    for last, column, hole, depth in product(range(6), range(6), range(6), range(2)):
        moves = (last - column, column - hole, hole - column, column + 1)
        drive_s = sum(spec.shuttle.travel_s(abs(move) * 0.55) for move in moves)
        times.append(drive_s + 4 + (4, 6)[depth] + 6 + 4)
        chances.append(stores[:, last].sum() * blocked[column] * stores[depth, hole])
    time = model.fleet.services.times[Case("retrieve", "store", transfer=False, relocation=True)]
    assert time.mean_s == pytest.approx(np.average(times, weights=chances))
    assert time.variance == pytest.approx(np.cov(times, aweights=chances, ddof=0))


def test_the_twelve_cases_cover_every_store_and_every_retrieval():
    assert len(CASES) == 12
    assert sum(map(Ratios(0.3, 0.7, 0.2).chance, CASES)) == pytest.approx(2)


def test_a_lift_for_one_tote_goes_there_and_back_for_each():
    spec = aisle(3, 2, 3, tier_height=None, tier_heights=[6.0, 10.0, 1.0], tote_lift=lift(1))
    climb_s = (0 + (6 / 4 + 4 / 6) + (16 / 4 + 4 / 6)) / 3
    busy = AisleModel(spec, 0.8).at(100).utilization["storage-lift"]
    assert busy == pytest.approx(100 / 3600 * (2 * climb_s + 2 * 1.75))


def lift(capacity):
    return EQUIPMENT["tote_lift"] | {"capacity": capacity}


def test_what_should_raise_throughput_does():
    by_capacity = [throughput(12, 48, 12, tote_lift=lift(n)) for n in (1, 2, 3, 4)]
    by_shuttles = [throughput(12, 240, n) for n in range(1, 13)]
    for rates in (by_capacity, by_shuttles):
        assert rates == sorted(set(rates))
    assert throughput(storage="random") < throughput() < throughput(fill=0.4)


@pytest.mark.parametrize(
    ("spec", "bottleneck"),
    [
        (aisle(), "shuttle"),
        (aisle(shuttles=1), "shuttle"),
        (aisle(shuttles=12), "storage-lift"),
        (aisle(1, 1, 1, tote_lift=lift(1) | {"handling": 0}), "shuttle"),
        (aisle(100, 2000, 40, tote_lift=lift(8)), "storage-lift"),
        (
            aisle(20, 10, 12, shuttle_lift={"speed": 1, "acceleration": 1, "handling": 60}),
            "shuttle-lift",
        ),
    ],
)
@pytest.mark.parametrize("limit", [0.4, 0.8])
def test_at_its_throughput_the_busiest_device_is_at_the_limit(spec, bottleneck, limit):
    model = AisleModel(spec, 0.8)
    estimate = model.at(model.throughput_per_hour(limit))
    assert max(estimate.utilization.values()) == pytest.approx(limit, rel=1e-4)
    assert limit < 0.8 or estimate.bottleneck == bottleneck
    assert 0 < estimate.store_cycle_s < math.inf


def test_an_overloaded_aisle_has_endless_cycles():
    estimate = AisleModel(aisle(), 0.8).at(450)
    assert (estimate.overloaded, estimate.bottleneck) == (True, "shuttle")
    assert estimate.store_cycle_s == estimate.retrieve_cycle_s == math.inf


def test_bursts_lengthen_cycles_and_leave_utilization_alone():
    even, bursty = (AisleModel(aisle(shuttles=12), 0.8).at(500, cv) for cv in (0.5, 2))
    assert even.store_cycle_s < bursty.store_cycle_s
    assert even.utilization == bursty.utilization


def test_aisles_share_work_by_their_slots_until_the_first_is_at_its_limit():
    found = study([aisle(12, 48, 12), aisle(12, 96, 6, id="A2")], 0.8)
    assert found.throughput_per_hour == pytest.approx(1.5 * throughput())
    assert found.busiest.model.aisle.id == "A2"
    assert found.utilization["shuttle"] == pytest.approx(0.9)
