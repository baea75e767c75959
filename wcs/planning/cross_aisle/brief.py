"""The planner's input: what is needed, the room for it, the prices and the machines."""

from typing import Annotated

from pydantic import Field

from wcs.site.motion import Drive
from wcs.site.table import NonNegative, Positive, Table

Rate = Annotated[float, Field(ge=0.01, le=1e7)]
Money = Annotated[float, Field(ge=0, le=1e12)]
UpTo100 = Annotated[int, Field(ge=1, le=100)]


class Need(Table):
    slots: Annotated[int, Field(ge=1, le=1_000_000_000)]
    rate: Rate  # retrievals an hour
    max_cycle_s: Positive | None = None  # the mean, from a request to the end of its pick
    max_utilization: Annotated[float, Field(ge=0.01, le=1)] = 1.0


class Space(Table):
    aisles: UpTo100
    tiers: UpTo100
    columns: Annotated[int, Field(ge=1, le=2000)]
    lifts: UpTo100 = 100


LARGEST = Space(aisles=100, tiers=100, columns=2000, lifts=100)


class Price(Table):
    shuttle: Money
    cross_shuttle: Money
    lift: Money  # a pair, with its station
    slot: Money


class Belt(Table):
    """From a lift to its station."""

    length: NonNegative
    speed: Positive


class Equipment(Table):
    tier_height: Positive
    column_width: Positive
    aisle_pitch: Positive
    station_rate: Rate  # totes an hour
    shuttle: Drive
    cross_shuttle: Drive
    lift: Drive
    conveyor: Belt


class Brief(Table):
    need: Need
    space: Space
    price: Price
    equipment: Equipment
