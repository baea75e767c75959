"""The service's three times."""

import time
from typing import NamedTuple

from wcs.service.pace import Pace
from wcs.service.store import Marks


class Moment(NamedTuple):
    now_s: float  # plant seconds
    uptime_s: float  # wall seconds in service
    unix_s: float  # the only one that can jump; it dates events and converts `due`


class Clock:
    """Carries on from a store's marks. It stands still while no controller runs."""

    def __init__(self, marks: Marks, speed: float) -> None:
        self._marks = marks
        self.pace = Pace(speed, marks.now_s)
        self._started_s = time.monotonic()

    def read(self) -> Moment:
        run_s = time.monotonic() - self._started_s
        return Moment(self.pace.now_s, self._marks.uptime_s + run_s, time.time())
