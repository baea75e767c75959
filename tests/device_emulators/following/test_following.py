import tomllib

import pytest

from device_emulators.following.selection import select
from device_emulators.plant import Plant
from tests.device_emulators.following.split import LAYOUT
from tests.fixtures.aisle import SITE
from wcs.protocol.devices import Command, State
from wcs.site.layout import Layout
from wcs.site.site import Site
from wcs.site.stock import StockRow

NORTH = Site.model_validate(tomllib.loads(SITE))
SHUTTLE, LIFT, SLOT, BUFFER = "A1.shuttle-1", "A1.retrieval-lift", "A1.1.4.L1", "A1.1.out"


class Bench:
    """A real shuttle, whose messages the test makes up, among emulated devices."""

    def __init__(self, saved=None):
        self.states, self.assumed, self.n = {}, [], 0
        self.plant = Plant(
            NORTH,
            [StockRow("T1", SLOT)],
            publish=lambda state: self.states.update({state.device: state}),
            emulated=select(Layout(NORTH), [], [SHUTTLE]),
            assumed=self.assumed.append,
            saved=saved,
        )
        self.plant.advance(self.plant.now_s)

    def shuttle(self, at_s, seq, location, *loads):
        self.n += 1
        state = State("b", self.n, 1, seq, "auto", "done", location, loads, device=SHUTTLE)
        self.plant.follow(state, at_s)
        return state

    def lift_picks(self, at_s):
        self.plant.command(
            Command("pick", 1, self.states[LIFT].boot, 1, BUFFER, "T1", device=LIFT), at_s
        )

    def lift(self, at_s):
        self.plant.advance(at_s)
        return self.states[LIFT].status, self.states[LIFT].loads


def test_states_alone_move_a_load_and_a_late_one_does_not_move_it_back():
    bench = Bench()
    picked = bench.shuttle(1, 1, SLOT, "T1")
    bench.shuttle(2, 2, BUFFER)
    bench.plant.follow(picked, 3)
    assert bench.plant.loads() == {"T1": BUFFER}
    assert SHUTTLE not in bench.states


def test_a_command_that_overtakes_the_hand_over_waits_for_it():
    bench = Bench()
    bench.shuttle(9, 1, SLOT, "T1")
    bench.lift_picks(10)
    assert bench.lift(12) == ("busy", ())
    bench.shuttle(12, 2, BUFFER)
    assert (bench.lift(14), bench.assumed) == (("done", ("T1",)), [])


def test_an_impossible_command_still_fails_where_nothing_was_missed():
    bench = Bench()
    bench.shuttle(9, 1, SLOT, "T1")
    bench.lift_picks(10)
    for at_s in (11, 13):
        bench.shuttle(at_s, 1, SLOT, "T1")
    assert bench.lift(20) == ("failed", ())
    assert bench.states[LIFT].fault.code == "line_empty"


def test_after_steps_missed_while_down_the_controller_is_believed_and_that_is_told():
    before = Bench()
    before.shuttle(1, 0, "A1.1.in")
    bench = Bench(before.plant.save())
    bench.lift_picks(10)
    for at_s in (10, 12, 14):
        bench.shuttle(at_s, 3, "A1.1.transfer")
    assert bench.lift(20) == ("done", ("T1",))
    assert [step.device for step in bench.assumed] == [LIFT]


def test_a_restored_plant_repeats_no_step():
    before = Bench()
    before.shuttle(1, 1, SLOT, "T1")
    bench = Bench(before.plant.save())
    bench.shuttle(2, 2, BUFFER)
    assert bench.plant.loads() == {"T1": BUFFER}


def test_devices_are_chosen_by_id_pattern_and_equipment():
    chosen = select(LAYOUT, ["C1, A2.shuttle-?", "S1"], ["*feed", "A2.shuttle-2"])
    assert chosen == {"C1.crane", "A2.shuttle-1", "A2.shuttle-3", "S1.station"}


@pytest.mark.parametrize(
    ("only", "but", "says"),
    [
        (["A1.shutle-2"], [], "The nearest is A1.shuttle-2"),
        ([], ["c1"], "The nearest is C1"),
        (["A1"], ["A*"], "no device is left"),
    ],
)
def test_a_choice_that_cannot_be_meant_is_refused(only, but, says):
    with pytest.raises(ValueError, match=says):
        select(LAYOUT, only, but)
