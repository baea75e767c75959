import pytest

from wcs.site.motion import CraneDrive, RackDrive, travel_s


@pytest.mark.parametrize(("distance", "seconds"), [(0, 0), (2, 2), (8, 4), (20, 7)])
def test_a_move_accelerates_cruises_if_it_can_and_brakes(distance, seconds):
    assert travel_s(distance, speed=4, acceleration=2) == pytest.approx(seconds)


def test_deep_handling_applies_only_at_depth_two_and_defaults_to_handling():
    drive = RackDrive(speed=1, acceleration=1, handling=4, deep_handling=6)
    assert [drive.handling_s(depth) for depth in (0, 1, 2)] == [4, 4, 6]
    assert RackDrive(speed=1, acceleration=1, handling=4).handling_s(2) == 4


def test_a_crane_hoists_with_its_own_drive():
    crane = CraneDrive(speed=3, acceleration=1, handling=0, lift_speed=1, lift_acceleration=0.5)
    assert (crane.hoist_s(9), crane.travel_s(9)) == (11, 6)
