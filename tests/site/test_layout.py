import pytest

from adapters.files.sites import load_site
from wcs.site.layout import Layout, UnknownLocation
from wcs.site.places import column_of, slot_name

LAYOUT = Layout(load_site("demo"))


def test_a_slots_name_and_its_coordinates_give_each_other():
    slot = LAYOUT["A2.3.17.R2"]
    assert (slot.kind, slot.owner, slot.tier, slot.column, slot.depth) == ("slot", "A2", 3, 17, 2)
    assert column_of(slot.lane) == 17
    assert slot_name("A2", 3, slot.lane, 2) == "A2.3.17.R2"


@pytest.mark.parametrize(
    "name", ["A1.6.1.L1", "A1.1.25.L1", "A1.1.1.L2", "A1.0.1.L1", "A1.01.1.L1", "B.1.1.L1", "A1"]
)
def test_nothing_outside_the_rack_is_a_location(name):
    with pytest.raises(UnknownLocation, match="is no location"):
        LAYOUT[name]
    assert LAYOUT.find(name) is None


def test_a_load_leaves_at_an_outfeed_unless_the_conveyor_takes_it_on():
    assert LAYOUT["C1.out"].leaves
    assert (LAYOUT["A1.out"].leaves, LAYOUT["A1.out"].capacity) == (False, 6)


def test_only_a_tier_to_tier_aisle_has_a_shuttle_lift():
    assert [name for name in LAYOUT.devices if "shuttle-lift" in name] == ["A2.shuttle-lift"]
    assert LAYOUT["A2.3.transfer"].column == 24


def test_each_shuttle_starts_at_the_front_of_its_own_tier():
    start = LAYOUT[LAYOUT.devices["A2.shuttle-3"].start]
    assert (start.tier, start.column) == (3, 0)


def test_a_tier_lies_on_top_of_those_below_it():
    assert LAYOUT.aisles["A1"].elevations[1:] == pytest.approx((0, 0.7, 1.2, 1.7, 2.2))


def test_the_conveyor_runs_one_way_round():
    travel_s = LAYOUT.site.conveyor.travel_s
    assert (travel_s(5, 20), travel_s(20, 5), travel_s(5, 5)) == (15, 25, 40)


def test_the_quick_reading_of_a_name_agrees_with_the_full_one():
    quick = Layout(load_site("demo"))
    heads = [f"{aisle}.{tier}" for aisle in ("A2", "A1", "C1", "B") for tier in (1, 5, 6, "01")]
    ends = [f".{column}.{side}" for column in (1, 24, 25) for side in ("L1", "R2", "L", "L11")]
    for name in [head + end for head in heads for end in (*ends, ".in", ".out", "")] * 2 + [""]:
        place = LAYOUT.find(name)
        is_slot = place and place.kind == "slot"
        expected = (place.owner, place.tier, place.lane, place.depth) if is_slot else None
        assert quick.slot(name) == expected, name
