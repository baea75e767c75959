"""How long a carrier takes to travel and to handle a load."""

import math
from typing import Annotated

from pydantic import Field

from wcs.site.table import NonNegative, Positive, Table


def travel_s(distance: float, speed: float, acceleration: float) -> float:
    """A move from rest to rest. A short one never reaches full speed."""
    if distance < speed * speed / acceleration:
        return 2 * math.sqrt(distance / acceleration)
    return distance / speed + speed / acceleration


class Drive(Table):
    speed: Positive
    acceleration: Positive
    handling: NonNegative

    def travel_s(self, distance: float) -> float:
        return travel_s(distance, self.speed, self.acceleration)

    def handling_s(self, depth: int) -> float:
        return self.handling


class LiftDrive(Drive):
    capacity: Annotated[int, Field(ge=1, le=8)] = 1


class RackDrive(Drive):
    """A carrier that reaches into slots."""

    deep_handling: NonNegative | None = None

    def handling_s(self, depth: int) -> float:
        if depth == 2 and self.deep_handling is not None:
            return self.deep_handling
        return self.handling


class CraneDrive(RackDrive):
    lift_speed: Positive
    lift_acceleration: Positive

    def hoist_s(self, height: float) -> float:
        return travel_s(height, self.lift_speed, self.lift_acceleration)
