import time

from wcs.service.pace import Pace


def test_plant_time_carries_on_from_a_change_of_speed(monkeypatch):
    wall = [100.0]
    monkeypatch.setattr(time, "monotonic", lambda: wall[0])
    pace = Pace(5, now_s=40)
    wall[0] += 2
    assert (pace.now_s, pace.set_speed(100), pace.now_s) == (50, 50, 50)
    wall[0] += 1
    assert (pace.now_s, pace.wall_time_s(350)) == (150, 105)
