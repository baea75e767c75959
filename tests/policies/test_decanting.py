from hypothesis import given, settings
from hypothesis import strategies as st

from wcs.inventory.demand import Demand
from wcs.policies.adaptive.decanting import per_sku
from wcs.policies.replenishment import Outlook, Shortfall, by_share
from wcs.site.catalogue import Packing

PAIR = [Shortfall(sku, 5, Packing(), [384]) for sku in ("rare", "busy")]


def outlook(**changes):
    demand = Demand()
    for order in [{"rare": 5}] + [{"busy": 5}] * 20:
        demand.observe_order(order)
    usual = {"share": 0.5, "slots": 1000, "free_slots": 1000}
    return Outlook(demand, **usual | {"pallet_visit_s": 90.0, "tote_fill_s": 30.0} | changes)


def test_the_tote_sides_slack_goes_to_the_sku_in_demand():
    assert per_sku(PAIR, outlook()) == [24, 5 * 24]


def test_when_totes_are_the_bottleneck_only_the_last_tote_is_filled():
    assert per_sku(PAIR, outlook(pallet_visit_s=30.0)) == [24, 24]
    assert per_sku(PAIR, outlook(totes_queued=50)) == [24, 24]


def test_as_slots_run_out_the_rare_sku_and_then_all_come_by_need():
    assert per_sku(PAIR, outlook(free_slots=82)) == [5, 2 * 24]
    assert per_sku(PAIR, outlook(free_slots=50)) == [5, 5]


def test_the_top_share_gets_a_pallet_or_else_whole_totes_or_else_its_need():
    amounts = [by_share(PAIR, outlook(free_slots=free)) for free in (1000, 100, 10)]
    assert amounts == [[5, 384], [5, 24], [5, 5]]


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.lists(st.integers(1, 60), min_size=1, max_size=3), st.integers(1, 30), st.data())
def test_no_policy_gives_less_than_the_need_or_calls_a_further_pallet(pallets, per_tote, data):
    need = data.draw(st.integers(1, sum(pallets)))
    sku = data.draw(st.sampled_from(["busy", "never ordered"]))
    short = Shortfall(sku, need, Packing(units_per_tote=per_tote), pallets)
    seen = outlook(share=1.0, free_slots=data.draw(st.integers(-10, 1000)))
    for policy in (per_sku, by_share):
        (units,) = policy([short], seen)
        assert need <= units <= short.units_out
