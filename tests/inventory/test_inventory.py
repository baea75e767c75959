from copy import deepcopy
from random import Random

import pytest

from tests.control.world import World
from tests.sites import filled, one_aisle, with_stations
from wcs.inventory.demand import LEARNT_SKUS, PARTNERS, Demand
from wcs.inventory.inventory import Inventory
from wcs.inventory.load import Load
from wcs.site.layout import Layout


def indexes(inventory):
    def ids(index):
        return {name: sorted(load.id for load in loads) for name, loads in index.items() if loads}

    tiers = [
        [
            t.free,
            t.promised,
            t.occupied,
            rack.claimed,
            *t.open_depth,
            *t.buries,
            *sorted(entry.load.id for entry in t.wanted),
        ]
        for rack in inventory.racks.values()
        for t in rack.tiers
    ]
    lines = {name: [load.id for load in line] for name, line in inventory.lines.items() if line}
    return tiers, lines, ids(inventory.bound_for), ids(inventory.sent_to)


def test_records_alone_give_the_same_indexes_as_running_did():
    site, rng = with_stations(), Random(5)
    world = World(site, rows := filled(site, 0.8, skus=9))
    for n, row in enumerate(rng.sample(rows, 40)):
        world.order(f"o{n}", {f"sku{rng.randrange(9)}": 4})
        world.store(f"s{n}", f"N{n}")
        world.retrieve(f"r{n}", row.load, after=f"r{n - 1}" if n % 3 else None)
        world.run_until(world.now_s + 17)
        restored = Inventory(Layout(site))
        restored.restore(deepcopy(list(world.controller.inventory.loads.values())))
        assert indexes(restored) == indexes(world.controller.inventory)


def test_empty_slot_behind_a_load_is_not_free():
    inventory = Inventory(Layout(one_aisle(columns=1)))
    inventory.restore([Load("T1", "A1.1.1.L1")])
    tier = inventory.racks["A1"].tier[1]
    assert (tier.free, tier.open_depth.tolist()) == (2, [0, 2])


def test_demand_ranks_skus_and_forgets_slowly():
    demand = Demand()
    for sku, times in (("fast", 100), ("middling", 10), ("slow", 1)):
        for _ in range(times):
            demand.observe([sku])
    assert demand.rank("fast") < demand.rank("middling") < demand.rank("slow") < demand.rank("new")
    assert demand.popularity("fast") == pytest.approx(101 / 38, rel=0.01)
    assert Demand(demand.skus.values()).rank("middling") == demand.rank("middling")


def test_frequent_partner_survives_any_number_of_chance_ones():
    demand = Demand()
    for n in range(500):
        demand.observe(["pen", "ink", f"chance{n}"])
    assert demand.partners("pen") == ["ink"]
    assert len(demand.skus["pen"].partners) <= PARTNERS


def test_a_very_long_order_teaches_no_more_than_a_long_one():
    changed = Demand().observe_order({f"sku{n}": 1 for n in range(LEARNT_SKUS + 9)})
    assert len(changed) == LEARNT_SKUS


def test_dates_and_holds_are_listed_only_while_their_loads_are_there():
    inventory = Inventory(Layout(one_aisle()))
    inventory.restore([milk := Load("T1", "A1.1.1.L2", "milk", expires="2026-03-02", held=True)])
    inventory.add(keeps := Load("T2", "A1.1.2.L2", "milk"))
    inventory.hold(keeps, True)
    inventory.reserve(milk)
    assert (list(inventory.perishable), sorted(inventory.held)) == (["milk"], ["T1", "T2"])
    inventory.remove(milk)
    inventory.hold(keeps, False)
    assert (inventory.perishable, inventory.held) == ({}, {})
