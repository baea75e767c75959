from random import Random

import pytest
from pydantic import ValidationError

from adapters.files.errors import FileError
from adapters.files.stock import read_stock
from adapters.store.stock_csv import stock_csv
from device_emulators.plant import Plant
from tests.control.rough_world import RoughWorld
from tests.control.world import World
from tests.sites import one_crane
from wcs.control.errors import Refusal
from wcs.protocol import verbs
from wcs.site.site import Site
from wcs.site.stock import StockRow

LEFT, RIGHT = "C1.1.1.L1", "C1.1.1.R1"
FULL = [StockRow("A", LEFT, "a", 1), StockRow("B", RIGHT, "b", 2)]
SHARED = [*FULL, StockRow("R", LEFT, "r", 3, rides_on="A")]


def site(storage="adaptive", shares=2, strategy="adaptive", **rack):
    mixing = {"handling": 30, "shares": shares, "storage": storage}
    return one_crane(strategy, **{"tiers": 1, "columns": 1, "depth": 1} | rack, mixing=mixing)


def story(world):
    return [(m.op, m.location, m.load) for m in world.moves]


def adjustments(world):
    return [(e.load, e.reason) for e in world.events if e.type == "stock.adjusted"]


def test_store_into_a_full_rack_fetches_merges_and_stores_again():
    world = World(site("nearest"), FULL)
    world.store("s", "N", sku="n", quantity=4)
    world.finish()
    assert story(world) == [
        ("pick", LEFT, "A"),
        ("drop", "C1.mix", "A"),
        ("merge", "C1.mix", "N"),
        ("pick", "C1.mix", "A"),
        ("drop", LEFT, "A"),
    ]
    assert world.ending("s").location == LEFT
    assert not adjustments(world)


@pytest.mark.parametrize(("taken", "stays"), ["AR", "RA"])
def test_any_load_is_split_off_and_the_rest_goes_back(taken, stays):
    world = World(site(), SHARED)
    world.retrieve("r", taken)
    world.finish()
    assert story(world)[2:] == [
        ("split", "C1.out", taken),
        ("pick", "C1.mix", stays),
        ("drop", LEFT, stays),
    ]
    assert world.ending("r").location == "C1.out"


def test_one_fetch_serves_a_whole_pallet_in_the_order_asked():
    world = World(site(), SHARED)
    world.retrieve("first", "R")
    world.retrieve("second", "A", after="first")
    world.finish()
    assert world.completed() == ["first", "second"]
    assert [move[1] for move in story(world)].count(LEFT) == 1


@pytest.mark.parametrize("storage", ["dedicated", "nearest", "adaptive"])
@pytest.mark.parametrize(("shares", "depth", "fits"), [(2, 1, 16), (3, 2, 42)])
def test_rack_takes_a_load_for_every_share_and_gives_all_back(storage, shares, depth, fits):
    world = World(site(storage, shares, tiers=2, columns=2, depth=depth))
    for n in range(fits + 1):
        world.store(f"s{n}", f"P{n}", sku=f"k{n % 7}", quantity=1)
    world.finish()
    assert world.outcome(f"s{fits}") == ("rejected", "rack_full")
    assert len(world.plant.loads()) == fits
    for n in Random(0).sample(range(fits), fits):
        world.retrieve(f"r{n}", f"P{n}")
    world.finish()
    assert not world.plant.loads()


def test_adaptive_storage_keeps_one_of_several_equally_near_slots_for_a_busy_sku():
    world, rng = World(site(tiers=2, columns=4, column_width=6)), Random(0)
    for n in range(300):
        sku = f"k{int(20 * rng.random() ** 5)}"
        if world.where(sku):
            world.retrieve(f"r{n}", sku)
        else:
            world.store(f"s{n}", sku, sku=sku, quantity=1)
        world.finish()
    stored = [
        at for op, at, load in story(world) if (op, load) == ("drop", "k0") and at != "C1.out"
    ]
    assert {slot.split(".")[2] for slot in stored[-50:]} == {"1"}


def test_alarm_of_no_room_ends_when_the_pallet_is_wanted_after_all():
    world = RoughWorld(site("nearest"), FULL)
    world.store("s", "N")
    world.run_to_step("C1.mixer", "merge")
    world.do(verbs.TakeOut, LEFT)
    world.run_for(120)
    assert world.alarms() == ["no_room:C1.crane"]
    world.do(verbs.PutBack, LEFT)
    world.run_out()
    world.retrieve("r", "N")
    world.run_to_step("C1.mixer", "split")
    world.do(verbs.TakeOut, LEFT)
    world.run_for(120)
    world.retrieve("last", "A")
    world.finish()
    assert not world.alarms()


def test_alarm_of_no_room_names_the_load_that_is_first_now():
    world = RoughWorld(site(), FULL)
    world.do(verbs.TakeOut, "C1.1")
    world.store("s", "N")
    world.store("next", "O")
    world.run_for(10)
    world.faults.remove_load("N", world.now_s)
    world.run_for(30)
    assert world.why("next").reason == "no_room"
    assert world.controller.alarms["no_room:C1.mixer"].load == "O"


def test_pallet_from_the_station_does_not_bury_a_load_just_dug_out():
    stock = [*SHARED, StockRow("D", "C1.1.1.R2")]
    world = World(site(depth=2, columns=2), stock)
    world.retrieve("shared", "R", priority=1)
    world.retrieve("deep", "D")
    world.finish()
    picks = [load for op, _, load in story(world) if op == "pick"]
    assert picks == ["A", "B", "D", "A"]


@pytest.mark.parametrize("upset", ["restart", "reboot", "jam"])
@pytest.mark.parametrize("steps", range(1, 11))
def test_merge_and_split_survive_an_upset_at_any_step(upset, steps):
    world = RoughWorld(site("nearest"), FULL)
    world.store("s", "N", sku="n", quantity=4)
    world.retrieve("r", "N")
    world.run_to(lambda: len({(c.device, c.seq) for c in world.commands if c.seq}) >= steps)
    device = world.commands[-1].device
    if upset == "restart":
        world.restart()
    elif upset == "reboot":
        world.faults.reboot(device, 3, world.now_s)
    else:
        world.faults.jam(device, world.now_s)
        world.run_for(5)
        world.do(verbs.Retry, device)
    world.finish()
    assert world.completed() == ["s", "r"]
    assert not adjustments(world)


def test_pallet_goes_back_when_the_store_that_it_was_fetched_for_is_cancelled():
    world = RoughWorld(site(), FULL)
    world.store("s", "N")
    world.run_to_step("C1.crane", "drop")
    world.task("c", "cancel", target="s")
    world.finish()
    assert world.plant.loads() == {"A": LEFT, "B": RIGHT}


def test_nothing_is_merged_onto_a_held_pallet_while_another_has_room():
    world = World(site("nearest"), FULL)
    world.task("h", "hold", load="A")
    world.store("s", "N")
    world.finish()
    assert world.where("N") == RIGHT


def test_broken_station_holds_up_only_shared_pallets_and_says_so():
    world = RoughWorld(site(), SHARED)
    world.do(verbs.TakeOut, "C1.mixer")
    world.retrieve("shared", "R", priority=1)
    world.retrieve("alone", "B")
    world.run_for(200)
    assert world.completed() == ["alone"]
    assert world.why("shared").reason == "device_out_of_service"
    world.do(verbs.PutBack, "C1.mixer")
    world.finish()


def test_riders_are_lost_and_found_with_their_pallet():
    world = RoughWorld(site(columns=2), SHARED)
    world.faults.put_load("A", "C1.1.2.L1", world.now_s)
    world.retrieve("r", "R")
    world.run_out()
    assert world.outcome("r") == ("failed", "load_missing")
    world.restart()
    world.do(verbs.Correct, "A", location="C1.1.2.L1")
    world.assert_settled()
    assert adjustments(world) == [(x, why) for why in ("missing", "found") for x in "AR"]


def test_rider_outlives_a_host_that_is_written_off():
    world = RoughWorld(site(), SHARED)
    world.do(verbs.Correct, "A", location="missing")
    world.do(verbs.WriteOff, "A")
    world.restart()
    world.do(verbs.Correct, "R", location=LEFT)
    assert world.controller.inventory.racks["C1"].free_shares == 2


def test_operator_puts_a_record_on_a_pallet_by_naming_its_load():
    world = RoughWorld(site(), SHARED)
    world.do(verbs.Correct, "R", location="missing")
    world.do(verbs.Correct, "R", location="A")
    with pytest.raises(Refusal, match="full"):
        world.do(verbs.Correct, "B", location="A")
    world.restart()
    world.retrieve("r", "R")
    world.finish()
    assert world.outcome("r") == "completed"
    assert not world.alarms()


def test_station_corrects_the_records_to_what_it_sees():
    world = RoughWorld(site(), SHARED)
    world.faults.remove_load("R", world.now_s)
    world.retrieve("r", "R")
    world.run_out()
    assert world.outcome("r") == ("failed", "load_missing")
    assert world.where("A") == LEFT


def test_shared_pallets_survive_an_export_and_a_saved_plant(tmp_path):
    world, file = World(site(), SHARED), tmp_path / "stock.csv"
    file.write_bytes(stock_csv(reversed(world.controller.inventory.loads.values())))
    assert sorted(read_stock(file, site())) == sorted(SHARED)
    again = Plant(site(), [], publish=[].append, saved=world.plant.save())
    assert again.faults.pallet_of("A") == ["A", "R"]


def test_stock_file_may_not_overfill_a_pallet(tmp_path):
    (file := tmp_path / "stock.csv").write_text(f"load,location\nA,{LEFT}\nB,{LEFT}\nC,{LEFT}\n")
    with pytest.raises(FileError, match="already has 2 loads, the first on line 2"):
        read_stock(file, site())


def test_mixing_is_refused_on_the_rail_and_with_uneven_tiers():
    rail = {"vehicle": {"speed": 1, "acceleration": 1, "handling": 1}, "aisles": {"C1": 0}}
    with pytest.raises(ValidationError, match="cannot be on the rail"):
        Site.model_validate({"name": "x", "crane_aisles": site().crane_aisles, "rail": rail})
    with pytest.raises(ValidationError, match="tiers of one height"):
        site(tiers=2, tier_heights=[1.2, 2.0])
