"""The planner's input: what is needed, the room for it, the prices and the machines."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wcs.site.motion import Drive, LiftDrive, RackDrive
from wcs.site.site import MAX_SLOTS
from wcs.site.table import Count, Positive, Table

MAX_AISLES = 100

Rate = Annotated[float, Field(ge=1, le=1e6)]  # stores an hour, with as many retrievals
Money = Annotated[float, Field(ge=0, le=1e12)]


class Need(Table):
    slots: Annotated[int, Field(ge=1, le=MAX_SLOTS)]
    rate: Rate
    future_rate: Rate | None = None
    fill: Annotated[float, Field(ge=0.05, le=0.95)] = 0.8
    max_cycle_s: Positive  # for the mean store, and for the mean retrieval
    max_utilization: Annotated[float, Field(ge=0.1, le=0.99)] = 0.9

    @model_validator(mode="after")
    def _growth_is_upward(self) -> Self:
        if self.peak_rate < self.rate:
            raise ValueError("future_rate is below rate: raise it, or leave it out")
        return self

    @property
    def peak_rate(self) -> float:
        """What the rack must reach with a shuttle on every tier."""
        return self.future_rate or self.rate

    @property
    def grows(self) -> bool:
        return self.peak_rate > self.rate

    def quick_enough(self, *cycles_s: float) -> bool:
        return all(cycle_s <= self.max_cycle_s for cycle_s in cycles_s)


class Space(Table):
    aisles: Annotated[int, Field(ge=1, le=MAX_AISLES)]
    tiers: Annotated[int, Field(ge=1, le=100)]
    columns: Annotated[int, Field(ge=1, le=2000)]


class Price(Table):
    aisle: Money  # with its lifts
    tier: Money
    tier_column: Money
    shuttle: Money


class Equipment(Table):
    """The keys of a site's shuttle aisle that the search leaves alone."""

    depth: Literal[1, 2] = 1
    tier_height: Positive
    column_width: Positive
    buffer_capacity: Count = 4
    shuttle: RackDrive
    tote_lift: LiftDrive
    shuttle_lift: Drive | None = None  # without one, every tier needs its own shuttle


class Brief(Table):
    need: Need
    space: Space
    price: Price
    equipment: Equipment
