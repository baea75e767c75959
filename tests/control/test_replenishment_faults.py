"""Replenishment, lots and counts when things change under them."""

from datetime import UTC, datetime

import pytest

from tests.control.rough_world import RoughWorld
from tests.control.world import World
from tests.sites import combined, crane_aisle, empty_totes, stock, with_stations
from wcs.control.floor import Floor
from wcs.control.replenishment.refills import Refills
from wcs.protocol import verbs

STOCK = stock(P1=("C1.1.2.L1", "pen", 40), P2=("C2.2.3.L1", "ink", 40)) + empty_totes(30)


def at(seconds):
    """A test's calendar starts at 0."""
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def picked(world, name):
    return [line.picked for line in world.ending(name).lines]


def full_tier(aisle, sku):
    """Two lanes, with the load `DEEP` behind another and no slot to dig to."""
    others = [f"{aisle}.1.1.{slot}" for slot in ("L1", "R1", "R2")]
    return stock(DEEP=(f"{aisle}.1.1.L2", sku, 40), **{f"F{n}": s for n, s in enumerate(others)})


def test_a_whole_pallet_that_expires_while_it_waits_at_the_dock_is_not_shipped():
    world = RoughWorld(combined(), stock(P=("C1.1.1.L1", "milk", 40, None, "A", at(200))))
    world.order("o", {"milk": 40})
    world.run_to_step("rail.vehicle", "pick")
    world.do(verbs.Pause, "rail.vehicle")
    world.run_for(300)
    world.do(verbs.Resume, "rail.vehicle")
    world.finish()
    assert picked(world, "o") == [0]


def test_a_whole_pallet_that_was_put_on_hold_is_not_put_down_after_a_power_cut():
    world = RoughWorld(combined(), STOCK)
    world.order("o", {"ink": 40})
    world.run_to_step("rail.vehicle", "drop")
    world.task("h", "hold", load="P2")
    world.faults.reboot("rail.vehicle", 1, world.now_s)
    world.finish()
    assert picked(world, "o") == [0]


def test_safety_stock_is_refilled_as_soon_as_it_expires():
    site = combined(catalogue={"skus": {"pen": {"safety_stock": 5}}})
    world = RoughWorld(site, STOCK + stock(T=("A1.1.1.L1", "pen", 5, None, "A", at(100))))
    world.run_for(90)
    assert not world.moves
    world.run_for(120)
    assert world.plant.quantity("P1") <= 35


def test_a_change_of_speed_does_not_move_the_calendar():
    world = World(with_stations(), stock(T=("A1.1.1.L2", "milk", 5, None, "A", at(2000))))
    world.run_until(1000)
    world.controller.set_speed(0.1, world.now_s)
    world.order("o", {"milk": 1})
    world.finish()
    assert picked(world, "o") == [1]


def test_an_empty_tote_is_filled_whatever_lot_it_last_held():
    rows = stock(P=("C1.1.1.L1", "pen", 40), T=("A1.1.1.L1", "milk", 0, None, "A", at(0)))
    world = World(combined(), rows)
    world.order("o", {"pen": 1})
    world.finish()
    assert picked(world, "o") == [1]


def test_a_cancelled_order_leaves_no_refill_and_no_alarm():
    world = RoughWorld(combined(), STOCK[:2])
    world.order("o", {"pen": 3})
    assert world.alarms() == ["no_empty_totes:site"]
    world.cancel_order("c", "o")
    assert world.alarms() == []
    world.store("s", "E", quantity=0)
    world.finish()
    assert world.plant.quantity("P1") == 40


def test_an_order_does_not_wait_for_a_pallet_that_is_walled_in():
    aisles = [crane_aisle(tiers=1, columns=1, depth=2), crane_aisle(id="C2")]
    world = World(combined(crane_aisles=aisles), full_tier("C1", "pen") + empty_totes(9))
    world.order("o", {"pen": 1})
    world.finish()
    assert world.outcome("o") == ("completed", "short")


def test_a_count_of_a_load_that_is_walled_in_ends():
    world = World(with_stations(columns=1), full_tier("A1", "pen"))
    world.task("c", "count", load="DEEP")
    assert world.why("c").reason == "no_room_to_dig"
    world.finish()
    assert world.outcome("c") == ("failed", "no_room_to_dig")


def test_counts_that_cannot_start_hold_up_no_other():
    totes = empty_totes(60)
    world = World(combined(), STOCK[:1] + totes)
    world.operate(verbs.TakeOut(by="ana", target="A1"))
    for row in totes:
        world.task(row.load, "count", load=row.load)
    world.task("pallet", "count", load="P1")
    world.run_until(200)
    assert world.outcome("pallet") == "completed"


def test_a_whole_pallet_follows_the_priority_of_its_order_and_names_it():
    world = World(combined(), STOCK)
    world.order("o", {"ink": 40})
    world.operate(verbs.Prioritize(by="ana", target="o", of="order", priority=3))
    assert world.controller.inventory.loads["P2"].trip.priority == 3
    world.finish()
    assert [event.target for event in world.events if event.reason == "shipped"] == ["o"]


def test_an_order_behind_a_more_urgent_one_does_not_blame_the_stations():
    world = World(combined("published"), STOCK + stock(T=("A1.1.1.L1", "gum", 4)))
    world.order("urgent", {"pen": 1}, priority=1)
    world.order("o", {"gum": 1})
    assert world.why("o").reason == "behind_others"


def test_an_order_names_the_announced_pallet_that_it_waits_for():
    world = RoughWorld(combined(), STOCK)
    world.faults.delay_arrivals(lambda event: 500)
    world.store("s", "N", kind="pallet", sku="gum", quantity=40)
    world.order("o", {"gum": 1})
    world.run_for(30)
    assert world.why("o").reason == "awaiting_load"


def test_an_open_order_names_the_merge_that_has_stopped_its_station():
    world = World(combined(timing={"overtake": 100}), stock(T=("A1.1.1.L1", "gum", 4)))
    world.order("o", {"gum": 1, "none": 1})
    world.run_to(lambda: any(move.op == "take" for move in world.moves))
    world.operate(verbs.TakeOut(by="ana", target="conveyor.merge-S1"))
    world.run_until(world.now_s + 100)
    assert "conveyor.merge-S1" in world.why("o").detail


@pytest.mark.parametrize("strategy", ["adaptive", "published"])
def test_refills_behind_a_broken_crane_add_nothing_to_the_cost_of_an_event(monkeypatch, strategy):
    slots = [f"C1.{t}.{c}.{side}1" for t in (1, 2, 3) for c in range(1, 11) for side in "LR"]
    pallets = stock(**{f"Q{n}": (slot, f"s{n}", 40) for n, slot in enumerate(slots)})
    world = World(combined(strategy), pallets + STOCK[1:])
    world.operate(verbs.TakeOut(by="ana", target="C1.crane"))
    world.order("stuck", {f"s{n}": 1 for n in range(60)})
    looked_at, of_sku, is_usable = set(), Refills.pallets, Floor.is_usable
    monkeypatch.setattr(Refills, "pallets", lambda r, sku: looked_at.add(sku) or of_sku(r, sku))
    monkeypatch.setattr(Floor, "is_usable", lambda f, x: looked_at.add(x.sku) or is_usable(f, x))
    world.retrieve("r", "E0")
    world.run_until(100)
    assert world.outcome("r") == "completed"
    assert looked_at <= {None}


def test_the_vehicle_waits_while_a_stranger_fills_an_infeed():
    vehicle = {"speed": 2.0, "acceleration": 1.5, "handling": 1.0}
    rail = {"vehicle": vehicle, "aisles": {"C1": 4}, "buffer_capacity": 1}
    world = RoughWorld(combined(rail=rail, timing={"overtake": 30}))
    world.do(verbs.Pause, "site")
    world.store("s", "N", kind="pallet", aisle="C1")
    world.faults.put_load("X", "C1.in", world.now_s)
    world.do(verbs.Resume, "site")
    world.finish()
    assert world.outcome("s") == "completed"
    assert [op for op, _, _ in world.steps("rail.vehicle")] == ["pick", "drop"]


def test_a_load_can_be_retrieved_after_its_own_count():
    world = World(combined(), STOCK)
    world.operate(verbs.TakeOut(by="ana", target="C1.crane"))
    world.task("c", "count", load="P1")
    world.retrieve("r", "P1", after="c")
    world.operate(verbs.PutBack(by="ana", target="C1.crane"))
    world.finish()
    assert world.completed() == ["c", "r"]


def test_with_no_tote_empty_an_open_order_borrows_from_one_that_is_not_open():
    station = {"id": "S1", "position": 20, "open_orders": 1}
    rows = stock(P=("C1.1.2.L1", "pen", 40), T=("A1.1.1.L1", "pen", 5))
    world = World(combined(stations=[station]), rows)
    world.order("open", {"pen": 5})
    world.order("urgent", {"pen": 5}, priority=1)
    world.finish()
    assert picked(world, "open") == picked(world, "urgent")
    assert world.outcome("urgent") == "completed"
