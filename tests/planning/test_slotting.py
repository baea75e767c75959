import math
import random
from itertools import product

import numpy as np
import pytest

from wcs.planning.slotting.area import Area
from wcs.planning.slotting.fit import high_counts
from wcs.planning.slotting.search import best
from wcs.planning.slotting.study import study
from wcs.planning.unfit import Unfit


def mode(size, safety=0.0, cost=1.0, feeder=(50, 0.1, 0.5)):
    feeder = dict(zip(("volume", "safety_stock", "restock_cost"), feeder, strict=True))
    return {"channel_volume": size, "safety_stock": safety, "restock_cost": cost, "feeder": feeder}


def area_of(volume, high, low):
    return Area(picking_volume=volume, high_volume=high, low_volume=low)


def small_case(seed):
    """Ties, idle SKUs, cramped or free feeders, and safety stocks of over a channel."""
    chance = random.Random(seed)
    count = chance.randint(1, 6)
    flows = [50.0] + [
        chance.choice([0, 50, *[chance.lognormvariate(3, 1.5)] * 4]) for _ in range(5)
    ]
    modes = [
        mode(
            size,
            size * chance.choice([0, 0.4, 0.5, 0.9, 1, 1.3]),
            chance.uniform(0.2, 2),
            (chance.choice([0.35, 0.7, 3, 40]), 0.1, chance.choice([0, 0.3, 2])),
        )
        for size in (chance.choice([0.08, 0.2, 0.25, 0.399, 0.4]), 0.1)
    ]
    return area_of(round(min(count * chance.uniform(0.12, 0.6), 1.7), 2), *modes), flows[:count]


def cost_of(area, flows, choices):
    """The paper's formula, from (mode, channels) for each SKU. Infinite if it does not fit."""
    total = volume = 0
    for index, kind in enumerate(area.modes):
        own = [(flow, n) for flow, (m, n) in zip(flows, choices, strict=True) if m == index]
        free = kind.feeder.volume - len(own) * kind.feeder.safety_stock
        refills = [(flow, n * kind.channel_volume - kind.safety_stock) for flow, n in own]
        if free < 1e-9 or any(refill < 1e-9 for _, refill in refills):
            return math.inf
        total += sum(kind.restock_cost * flow / refill for flow, refill in refills)
        total += kind.feeder.restock_cost * sum(flow**0.5 for flow, _ in own) ** 2 / free
        volume += sum(n for _, n in own) * kind.channel_volume
    return total if volume <= area.picking_volume + 1e-9 else math.inf


def brute_force(area, flows):
    """Every choice of modes, and for each the cheapest way to every count of channels."""
    least = math.inf
    for modes in product((0, 1), repeat=len(flows)):
        ways = {(0, 0): (0.0, ())}
        for flow, m in zip(flows, modes, strict=True):
            kind, longer = area.modes[m], {}
            for (used, (cost, way)), n in product(ways.items(), range(1, 22)):
                now = (used[0] + n * (m == 0), used[1] + n * m)
                volume = sum(c * k.channel_volume for c, k in zip(now, area.modes, strict=True))
                refill = n * kind.channel_volume - kind.safety_stock
                if refill > 1e-9 and volume <= area.picking_volume + 1e-9:
                    this = (cost + kind.restock_cost * flow / refill, (*way, (m, n)))
                    longer[now] = min(longer.get(now, this), this)
            ways = longer
        least = min([least, *(cost_of(area, flows, way) for _, way in ways.values())])
    return least


def choices_of(plan):
    return list(zip((~plan.high).astype(int).tolist(), plan.channels.tolist(), strict=True))


def check_against_brute_force(seed):
    area, flows = small_case(seed)
    least, named = brute_force(area, flows), {f"K{n}": flow for n, flow in enumerate(flows)}
    if least == math.inf:
        with pytest.raises(Unfit):
            study(area, named)
        return
    found = study(area, named)
    assert found.best.proven
    assert found.best.allocation.cost == pytest.approx(least)
    assert cost_of(area, flows, choices_of(found.best.allocation)) == pytest.approx(least)
    assert found.fluid.volume == pytest.approx(area.picking_volume)
    hurried = best(area, found.flows, high_counts(area, len(flows)), found.fluid.high, work=0)
    assert hurried.lower_bound <= least * (1 + 1e-9)
    assert cost_of(area, flows, choices_of(hurried.allocation)) < math.inf


@pytest.mark.parametrize("seed", range(30))
def test_the_best_is_what_brute_force_finds_and_no_bound_is_above_it(seed):
    check_against_brute_force(seed)


def test_many_skus_of_few_flows_fit_and_come_close_to_the_bound():
    flows = np.ceil(np.random.default_rng(1).lognormal(1, 1, 600)).tolist()
    area = area_of(150, mode(0.4, 0.2, 1.1, (400, 0.1, 0.5)), mode(0.1, 0.04, 1, (50, 0.1, 0.5)))
    found = study(area, {f"K{n}": flow for n, flow in enumerate(flows)}).best
    assert cost_of(area, flows, choices_of(found.allocation)) == pytest.approx(
        found.allocation.cost
    )
    assert 0 <= found.gap < 0.001


def test_channels_that_fill_the_volume_exactly_fit():
    found = study(area_of(0.3, mode(0.4), mode(0.1)), {"a": 1, "b": 2, "c": 3})
    assert choices_of(found.best.allocation) == [(1, 1)] * 3


def test_a_full_feeder_pushes_skus_into_larger_channels_and_so_adds_to_what_is_missing():
    high, low = mode(0.4), mode(0.1, feeder=(0.25, 0.1, 1))
    with pytest.raises(Unfit, match=r"0\.3 m³ of picking volume is missing.* to 1\.4\."):
        high_counts(area_of(1.1, high, low), 5)
    assert high_counts(area_of(1.4, high, low), 5) == range(3, 4)


def test_feeders_that_are_too_small_say_by_how_much():
    small = (0.25, 0.1, 1)
    with pytest.raises(Unfit, match=r"only 4: 0\.25 m³ is missing.*low_volume.feeder.* above 0\.5"):
        high_counts(area_of(9, mode(0.4, feeder=small), mode(0.1, feeder=small)), 7)
