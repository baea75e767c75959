"""Plant time, as a multiple of the wall clock that may change while it runs."""

import time


class Pace:
    """Wall times are those of `time.monotonic`, which asyncio's loops use too."""

    def __init__(self, speed: float, now_s: float = 0.0) -> None:
        self.speed = speed
        self._from_s, self._from_wall_s = now_s, time.monotonic()

    @property
    def now_s(self) -> float:
        return self._plant_s(time.monotonic())

    def wall_time_s(self, plant_s: float) -> float:
        """When that plant time comes, at the present speed."""
        return self._from_wall_s + (plant_s - self._from_s) / self.speed

    def set_speed(self, speed: float) -> float:
        """Returns the plant time of the change, from which it carries on with no jump."""
        wall_s = time.monotonic()
        self._from_s, self._from_wall_s, self.speed = self._plant_s(wall_s), wall_s, speed
        return self._from_s

    def _plant_s(self, wall_s: float) -> float:
        return self._from_s + (wall_s - self._from_wall_s) * self.speed
