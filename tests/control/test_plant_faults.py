import pytest

from tests.control.rough_world import RoughWorld
from tests.sites import one_aisle, one_crane, stock, with_stations
from wcs.protocol import verbs

SHUTTLE = "A1.shuttle-1"


def test_jam_with_a_load_on_board_names_both_and_waits_for_a_retry():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2", T2="A1.2.9.L2"))
    world.retrieve("r1", "T1")
    world.run_to_step(SHUTTLE, "drop")
    world.faults.jam(SHUTTLE, world.now_s)
    world.retrieve("r2", "T2")
    world.run_for(100)
    raised = next(event for event in world.events if event.type == "alarm.raised")
    assert (raised.device, raised.load, "retry" in raised.cures) == (SHUTTLE, "T1", True)
    assert "jam" in raised.detail and "jam" in world.why("r1").detail
    assert world.completed() == ["r2"]
    world.do(verbs.Retry, SHUTTLE)
    world.finish()
    assert (world.outcome("r1"), world.alarms()) == ("completed", [])


@pytest.mark.parametrize("device", ["conveyor.exit", "conveyor.merge-A2", "A2.shuttle-lift"])
def test_retry_just_after_a_step_was_finished_by_hand_does_not_lose_the_load(device):
    world = RoughWorld(with_stations(), stock(T1="A2.3.9.L2"))
    world.faults.jam(device, world.now_s)
    world.retrieve("r", "T1")
    world.run_to(world.alarms)
    world.withholds = lambda state: state.status == "failed"
    assert world.faults.finish_by_hand(device, world.now_s)
    world.do(verbs.Retry, device)
    world.finish()
    assert (world.outcome("r"), world.ever_raised()) == ("completed", [f"device_fault:{device}"])


def test_interrupted_pick_does_not_condemn_its_slot():
    world = RoughWorld(one_crane(), stock(P1="C1.2.9.L1"))
    world.retrieve("r", "P1")
    world.faults.emergency_stop("C1", True, world.now_s + 1)
    world.run_for(30)
    assert world.why("r").reason == "device_stopped"
    world.faults.emergency_stop("C1", False, world.now_s)
    world.finish()
    assert (world.outcome("r"), world.ever_raised()) == ("completed", ["device_stopped:C1.crane"])


def test_shuttle_moved_to_another_tier_in_manual_works_on_from_there():
    world = RoughWorld(one_aisle(shuttles=1), stock(T1="A1.1.9.L2"))
    world.retrieve("r", "T1")
    world.run_to_step(SHUTTLE, "drop")
    world.faults.set_mode(SHUTTLE, "manual", world.now_s)
    assert world.faults.move_by_hand(SHUTTLE, "A1.3.4.L1", world.now_s)
    world.run_for(10)
    world.faults.set_mode(SHUTTLE, "auto", world.now_s)
    world.finish()
    assert ("drop", "A1.3.out", "T1") in world.steps(SHUTTLE)


def test_empty_slot_fails_the_task_blocks_the_slot_and_the_load_can_be_found_again():
    world = RoughWorld(one_aisle(), stock(T1="A1.1.9.L2"))
    world.faults.put_load("T1", "A1.2.2.R2", world.now_s)
    world.retrieve("r", "T1")
    world.run_out()
    assert world.outcome("r") == ("failed", "load_missing")
    assert world.alarms() == ["load_missing:T1", "slot_suspect:A1.1.9.L2"]
    world.do(verbs.Correct, "T1", location="A1.2.2.R2")
    world.do(verbs.PutBack, "A1.1.9.L2")
    world.retrieve("again", "T1")
    world.finish()
    assert (world.outcome("again"), world.alarms()) == ("completed", [])


@pytest.mark.parametrize("stranger", [False, True])
def test_order_and_retrieval_by_sku_are_served_from_another_tote(stranger):
    rows = stock(**{f"T{n}": (f"A1.1.{n}.L2", "pen", 5) for n in (1, 2, 8, 9)})
    world = RoughWorld(with_stations(), rows)
    for n in (1, 2):
        world.faults.remove_load(f"T{n}", world.now_s)
        if stranger:
            world.faults.put_load(f"X{n}", f"A1.1.{n}.L2", world.now_s)
    world.order("o", {"pen": 3})
    world.retrieve("r", sku="pen")
    world.run_out()
    assert world.outcome("o") == world.outcome("r") == "completed"


def test_occupied_slot_is_blocked_and_the_tote_stored_elsewhere():
    world = RoughWorld(one_aisle(tiers=1, shuttles=1))
    world.faults.put_load("X", "A1.1.1.L2", world.now_s)
    world.store("s", "T1")
    world.run_out()
    assert (world.ending("s").location, world.alarms()) == ("A1.1.1.R2", ["slot_suspect:A1.1.1.L2"])


def test_broken_sensor_condemns_only_a_few_slots():
    world = RoughWorld(one_aisle(tiers=1, shuttles=1, depth=1))
    for n in range(20):
        world.faults.put_load(f"X{n}", f"A1.1.{n // 2 + 1}.{'LR'[n % 2]}1", world.now_s)
    world.store("s", "T1")
    world.run_for(600)
    assert [alarm.partition(":")[0] for alarm in world.alarms()] == ["device_fault"] + [
        "slot_suspect"
    ] * 5


@pytest.mark.parametrize("unreadable", [False, True])
def test_stranger_at_an_infeed_is_rejected_and_the_line_moves_on(unreadable):
    world = RoughWorld(one_aisle())
    world.faults.put_load("X", "A1.in", world.now_s, unreadable=unreadable)
    world.store("s", "T1")
    world.finish()
    assert (world.outcome("s"), world.alarms()) == ("completed", ["load_rejected:A1.infeed"])
    world.do(verbs.Acknowledge, "load_rejected:A1.infeed")
    assert world.alarms() == []


def test_announced_loads_are_stored_in_the_order_in_which_they_come():
    world = RoughWorld(one_crane())
    world.faults.delay_arrivals(lambda event: {"P1": 9.0, "P2": 5.0, "P3": 1.0}[event.load])
    for n in (1, 2, 3):
        world.store(f"s{n}", f"P{n}")
    world.finish()
    assert world.completed() == ["s3", "s2", "s1"]


def test_tote_that_circles_for_a_full_line_is_not_missing():
    world = RoughWorld(with_stations(conveyor={"aisles": {"A1": 4}, "buffer_capacity": 1}))
    world.store("s", "T1", aisle="A1")
    world.run_to_step("conveyor.infeed", "send")
    world.do(verbs.Pause, "A1.infeed")
    world.faults.put_load("X", "A1.in", world.now_s)
    world.run_for(400)
    world.do(verbs.Resume, "A1.infeed")
    world.finish()
    assert (world.outcome("s"), world.alarms()) == ("completed", ["load_rejected:A1.infeed"])


def test_tote_that_falls_off_the_conveyor_is_reported_missing():
    world = RoughWorld(with_stations(), stock(T1="A1.1.1.L2"))
    world.retrieve("r", "T1")
    world.run_to(lambda: world.where("T1") == "conveyor.loop")
    world.faults.remove_load("T1", world.now_s)
    world.run_out()
    assert (world.outcome("r"), world.alarms()) == (("failed", "load_missing"), ["load_missing:T1"])


def test_retrieval_after_the_store_of_a_load_that_never_comes_fails_too():
    world = RoughWorld(one_aisle(site={"timing": {"arrival": 40}}))
    world.faults.delay_arrivals(lambda event: None)
    world.store("s", "T1")
    world.retrieve("r", "T1", after="s")
    world.finish()
    assert world.outcome("s") == world.outcome("r") == ("failed", "never_arrived")


def test_dead_aisle_stops_neither_orders_nor_stores(strategy):
    rows = stock(
        T1=("A1.1.1.L2", "pen", 50), T2=("A2.3.10.L2", "pen", 50), T3=("A1.2.1.L2", "ink", 5)
    )
    world = RoughWorld(with_stations(strategy, stations=1), rows)
    world.order("stuck", {"ink": 1})
    world.order("o0", {"pen": 1})
    world.faults.emergency_stop("A1", True, world.now_s)
    for n in range(1, 5):
        world.order(f"o{n}", {"pen": 1})
        world.store(f"s{n}", f"N{n}")
    world.run_for(900)
    assert (list(world.controller.orders), world.controller.tasks) == (["stuck"], {})
    assert "A1.shuttle-2 is stopped" in world.why("stuck").detail
    world.faults.emergency_stop("A1", False, world.now_s)
    world.finish()


def test_other_shuttles_take_over_from_a_dead_one(strategy):
    world = RoughWorld(one_aisle(strategy, shuttles=2), stock(T1="A1.3.9.L2"))
    world.do(verbs.TakeOut, "A1.shuttle-2")
    world.retrieve("r", "T1")
    for n in range(6):
        world.store(f"s{n}", f"N{n}")
    world.finish()
    assert not [at for at in world.plant.loads().values() if at.startswith("A1.2.")]
    assert len(world.completed()) == 7


def test_full_outfeed_does_not_stop_stores(strategy):
    rows = stock(**{f"T{n}": f"A1.1.{n}.L2" for n in range(1, 10)})
    world = RoughWorld(one_aisle(strategy, tiers=1, shuttles=1), rows)
    world.faults.block_outfeed("A1", True, world.now_s)
    for n, row in enumerate(rows):
        world.retrieve(f"r{n}", row.load)
    world.run_for(300)
    world.store("s", "N")
    world.run_for(100)
    assert (world.completed(), world.why("r8").reason) == (["s"], "outfeed_full")
    world.faults.block_outfeed("A1", False, world.now_s)
    world.finish()


def test_command_for_a_tier_that_a_shuttle_was_pushed_off_does_not_condemn_the_slot():
    world = RoughWorld(one_aisle(shuttles=1), stock(T1="A1.1.9.L2"))
    world.faults.silence(SHUTTLE, True, world.now_s)
    world.faults.set_mode(SHUTTLE, "manual", world.now_s)
    world.faults.move_by_hand(SHUTTLE, "A1.3.4.L1", world.now_s)
    world.faults.set_mode(SHUTTLE, "auto", world.now_s)
    world.retrieve("r", "T1")
    world.faults.silence(SHUTTLE, False, world.now_s)
    world.finish()
    assert (world.outcome("r"), world.ever_raised()) == ("completed", [])


def test_shuttle_lift_finds_another_tier_when_its_target_was_taken_by_hand():
    world = RoughWorld(one_aisle(tiers=4, shuttles=2), stock(T1="A1.4.9.L2"))
    world.retrieve("r", "T1")
    world.run_to_step("A1.shuttle-lift", "drop")
    other = ({SHUTTLE, "A1.shuttle-2"} - {world.step_of("A1.shuttle-lift").load}).pop()
    world.faults.set_mode(other, "manual", world.now_s)
    assert world.faults.move_by_hand(other, "A1.4.1.L1", world.now_s)
    world.faults.set_mode(other, "auto", world.now_s)
    world.finish()
    assert (world.outcome("r"), world.alarms()) == ("completed", [])


def test_report_from_before_the_broker_was_away_makes_no_tote_missing():
    world = RoughWorld(with_stations(), stock(T1="A1.1.1.L2"))
    world.retrieve("r", "T1")
    world.run_to_step("A1.retrieval-lift", "drop")
    world.withholds = lambda state: state.device == "conveyor.merge-A1"
    for _ in range(8):
        world.run_for(4)
        world.controller.resume(world.now_s)
    world.withholds = lambda state: False
    world.finish()
    assert (world.outcome("r"), world.ever_raised()) == ("completed", [])


def test_tall_tote_on_a_shuttle_pushed_to_a_low_tier_is_not_put_away():
    world = RoughWorld(one_aisle(shuttles=1, tier_heights=[0.8, 0.5, 0.5]))
    world.store("s", "T1", height=0.7)
    world.run_to_step(SHUTTLE, "drop")
    world.faults.set_mode(SHUTTLE, "manual", world.now_s)
    world.faults.move_by_hand(SHUTTLE, "A1.2.1.L1", world.now_s)
    world.faults.set_mode(SHUTTLE, "auto", world.now_s)
    world.run_for(30)
    assert (world.alarms(), world.why("s").reason) == ([f"no_room:{SHUTTLE}"], "no_room")
    world.faults.put_load("T1", "A1.1.1.L2", world.now_s)
    world.run_for(3)
    world.do(verbs.Correct, "T1", location="A1.1.1.L2")
    assert world.alarms() == []


def unheard_until_moved(world, device, location):
    """It finishes its step, restarts and is pushed elsewhere, all without a word."""
    world.faults.silence(device, True, world.now_s)
    world.run_for(30)
    world.faults.reboot(device, 0.0, world.now_s)
    world.faults.set_mode(device, "manual", world.now_s)
    assert world.faults.move_by_hand(device, location, world.now_s)
    world.faults.set_mode(device, "auto", world.now_s)
    world.faults.silence(device, False, world.now_s)
    world.run_for(10)


def test_drop_by_a_carrier_that_was_then_moved_is_in_doubt_not_lost():
    world = RoughWorld(one_crane(), stock(P1="C1.1.2.L1"))
    world.retrieve("r", "P1")
    world.run_to_step("C1.crane", "drop")
    unheard_until_moved(world, "C1.crane", "C1.3.9.L1")
    assert world.alarms() == ["step_in_doubt:C1.crane"]
    world.do(verbs.Done, "C1.crane")
    world.finish()
    assert world.outcome("r") == "completed"


def test_shuttle_set_down_by_a_lift_that_was_then_moved_says_itself_where_it_is():
    world = RoughWorld(one_aisle(shuttles=1), stock(T1="A1.3.2.L2"))
    world.retrieve("r", "T1")
    world.run_to_step("A1.shuttle-lift", "drop")
    unheard_until_moved(world, "A1.shuttle-lift", "A1.2.transfer")
    world.finish()
    assert [op for op, _, _ in world.steps("A1.shuttle-lift")] == ["pick", "drop"]


def test_shuttle_lift_waits_to_hear_from_a_shuttle_that_was_not_there():
    world = RoughWorld(one_aisle("adaptive", shuttles=1), stock(T1="A1.3.2.L2"))
    world.run_for(20)
    world.faults.silence(SHUTTLE, True, world.now_s)
    world.faults.set_mode(SHUTTLE, "manual", world.now_s)
    world.faults.move_by_hand(SHUTTLE, "A1.1.2.L1", world.now_s)
    world.faults.set_mode(SHUTTLE, "auto", world.now_s)
    world.retrieve("r", "T1")
    world.run_for(3)
    assert [c.op for c in world.commands if c.device == "A1.shuttle-lift"][-2:] == ["pick", "reset"]
    world.faults.silence(SHUTTLE, False, world.now_s)
    world.finish()
    assert (world.outcome("r"), world.ever_raised()) == ("completed", [])


def test_send_counts_even_if_the_clock_restarts_a_hair_earlier():
    world = RoughWorld(with_stations(), stock(T1="A1.1.1.L2"))
    world.retrieve("r", "T1")
    world.run_to_step("conveyor.exit", "send")
    world.step_of("conveyor.exit").start_s -= 1e-9
    world.finish()
    assert world.outcome("r") == "completed"


def test_a_retrieval_that_is_walled_in_after_it_starts_ends():
    site = one_aisle(tiers=1, columns=1, shuttles=1)
    world = RoughWorld(site, stock(T="A1.1.1.L2", F="A1.1.1.L1", R="A1.1.1.R2"))
    world.do(verbs.Pause, "site")
    world.retrieve("r", "T")
    world.faults.put_load("X", "A1.1.1.R1", world.now_s)
    world.do(verbs.Correct, "X", location="A1.1.1.R1")
    world.do(verbs.Resume, "site")
    world.finish()
    assert world.outcome("r") == ("failed", "no_room_to_dig")
