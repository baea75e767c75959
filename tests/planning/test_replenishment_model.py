from itertools import pairwise
from random import Random

import pytest

from adapters.files.orders import read_orders
from adapters.files.sites import load_site
from tests.sites import combined
from wcs.planning.replenishment.model import Model
from wcs.planning.replenishment.rivals import compare, turnovers
from wcs.planning.replenishment.structure import describe, orders_of
from wcs.planning.replenishment.study import study
from wcs.planning.unfit import Unfit
from wcs.policies.adaptive.decanting import per_sku
from wcs.policies.replenishment import by_need, by_share
from wcs.site.catalogue import Catalogue
from wcs.site.pace import paired_pace, published_pace
from wcs.site.site import Site

SHIPPED = load_site("combined")
TABLE_2 = Site(
    name="table-2", crane_aisles=SHIPPED.crane_aisles[:2], shuttle_aisles=SHIPPED.shuttle_aisles
)


def made_up(count=100, density=10, strength=10, skus=150):
    rng = Random(1)
    return [
        {f"s{n}": rng.randint(1, strength) for n in rng.sample(range(skus), density)}
        for _ in range(count)
    ]


def model(orders, size=10, site=TABLE_2):
    return Model(site, published_pace(site), orders, size)


def test_table_2_gives_the_papers_cycle_times():
    cycle_s = study(TABLE_2, [{"pen": 1}]).cycle_s
    assert cycle_s == pytest.approx({"crane": 86.24, "shuttle": 56.11, "lift": 14.11}, abs=0.005)


def test_pairing_halves_what_a_visit_and_a_tote_cost():
    paper, paired = published_pace(TABLE_2), paired_pace(TABLE_2)
    assert (paper.pallet_visit_s, paper.tote_fill_s) == pytest.approx((86.24, 28.22), abs=0.01)
    assert (paired.pallet_visit_s, paired.tote_fill_s) == pytest.approx((43.12, 14.11), abs=0.01)


def test_a_slow_rail_vehicle_sets_the_pace_of_pallets():
    vehicle = {"speed": 0.1, "acceleration": 1.0, "handling": 1.0}
    slow = combined(rail={"vehicle": vehicle, "aisles": {"C1": 4, "C2": 8}})
    assert published_pace(slow).pallet_emptied_s == pytest.approx(6.5 / 0.1 + 0.1 + 2)


def test_workloads_are_those_of_equations_33_and_34():
    orders = [{"pen": 300, "ink": 25}, {"pen": 100, "gum": 384}]
    need, whole = model(orders).play(by_need), model(orders).play(by_share, 1.0)
    assert (need.pallet_moves, need.tote_moves) == (3 + 2, 2 * (17 + 2))
    assert (whole.pallet_moves, whole.tote_moves) == (2 + 1, 2 * 48)
    assert need.hours == pytest.approx(38 * 14.11 / 3600, rel=0.001)


@pytest.mark.parametrize("strength", [1, 10, 50])
def test_as_the_share_rises_crane_work_falls_while_tote_work_and_slots_rise(strength):
    orders = made_up(strength=strength)
    known = turnovers(orders)[0]
    outcomes = [model(orders).play(by_share, n / 4, known) for n in range(5)]
    for lower, higher in pairwise(outcomes):
        assert higher.pallet_moves < lower.pallet_moves
        assert higher.tote_moves > lower.tote_moves
        assert higher.slots_used > lower.slots_used


def test_larger_waves_and_denser_or_stronger_orders_take_more_slots():
    usual = model(made_up()).play(by_need).slots_used
    for other in (model(made_up(), 50), model(made_up(density=40)), model(made_up(strength=50))):
        assert other.play(by_need).slots_used > usual


def test_the_best_share_is_no_worse_than_either_end_and_ours_is_better():
    orders = made_up(skus=600)
    hours = {k: o.hours for k, o in compare(model(orders), turnovers(orders)).policies.items()}
    assert hours["per_sku"] < hours["best_share"] <= min(hours["on_demand"], hours["full_pallets"])


def test_our_policy_sees_only_the_past():
    orders = made_up()
    other_future = orders[:50] + [{"s1": 300}] * 50
    assert model(orders).play(per_sku).waves[:5] == model(other_future).play(per_sku).waves[:5]


def test_our_policy_keeps_room_for_later_waves_when_skus_outnumber_slots():
    site = combined()
    outcome = model(made_up(count=600, density=2, skus=300), 2, site).play(per_sku)
    assert outcome.slots / 2 < outcome.slots_used <= outcome.slots


def test_safety_stock_is_filled_in_the_first_wave_and_kept():
    site = TABLE_2.model_copy(update={"catalogue": Catalogue(safety_stock=24)})
    waves = model([{"pen": 24}, {"ink": 1}], 1, site).play(by_need).waves
    assert [wave.totes for wave in waves] == [2 + 1, 1]


def test_safety_stock_beyond_the_slots_is_refused():
    site = TABLE_2.model_copy(update={"catalogue": Catalogue(safety_stock=10**9)})
    with pytest.raises(Unfit, match="Lower safety_stock"):
        study(site, [{"pen": 1}])


def test_orders_are_described_by_density_and_strength():
    found = describe([{"a": 1, "b": 3}, {"a": 800}, {"c": 4}], 2, Catalogue())
    assert (found.waves, found.skus, found.whole_pallets) == (2, 3, 2)
    assert (found.density.most, found.strength.mean, found.skus_a_wave.mean) == (2, 202, 1.5)


def test_three_real_days_take_a_quarter_fewer_hours_and_fit(real_data):
    days = sorted((real_data / "online-retail").glob("*.csv"))
    orders = orders_of(order for day in days for order in read_orders(day).orders)
    found = compare(model(orders, 25), turnovers(orders))
    hours = [outcome.hours for outcome in found.policies.values()]
    assert hours[:3] == pytest.approx([134, 81, 79], abs=1)
    assert found.saving > 0.25
    assert not any(outcome.overfull_waves for outcome in found.policies.values())
