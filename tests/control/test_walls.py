import pytest

from tests.control.rough_world import RoughWorld
from tests.control.world import World
from tests.sites import stock, with_stations
from wcs.protocol import verbs
from wcs.site.site import Timing

SITE = with_stations(columns=1).model_copy(update={"timing": Timing(arrival=100)})
DEEP = stock(T=("A1.1.1.L2", "pen", 5), F="A1.1.1.L1", R="A1.1.1.R2")
WALLED_IN = DEEP + stock(X="A1.1.1.R1")
KINDS = ["retrieve", "count"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_task_whose_load_is_walled_in_after_it_starts_ends(kind):
    world = RoughWorld(SITE, DEEP)
    world.do(verbs.Pause, "site")
    world.task("t", kind, load="T")
    world.faults.put_load("X", "A1.1.1.R1", world.now_s)
    world.do(verbs.Correct, "X", location="A1.1.1.R1")
    world.run_for(101)
    assert world.outcome("t") == ("failed", "no_room_to_dig")


@pytest.mark.parametrize("kind", KINDS)
def test_each_task_waits_its_own_time_for_room_to_dig(kind):
    world = World(SITE, WALLED_IN)
    world.task("first", kind, load="T")
    world.run_until(90)
    world.task("c", "cancel", target="first")
    world.task("second", kind, load="T")
    world.run_until(110)
    world.retrieve("room", "X")
    world.finish()
    assert world.outcome("second") == "completed"


def test_a_count_starts_as_soon_as_a_correction_makes_room_to_dig():
    world = RoughWorld(SITE, WALLED_IN)
    world.task("t", "count", load="T")
    world.do(verbs.Correct, "X", location="missing")
    assert world.controller.tasks["t"].stage == "running"
