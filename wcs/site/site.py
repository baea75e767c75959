"""A whole site file."""

from collections import Counter
from typing import Literal, Self

from pydantic import model_validator

from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.conveyor import Conveyor, Station
from wcs.site.places import MISSING
from wcs.site.table import EquipmentTable, Name, Positive, Table

MAX_SLOTS = 20_000_000

StrategyName = Literal["baseline", "published", "adaptive"]
Zoning = Literal["horizontal", "vertical", "radial"]


class Policies(Table):
    """Single decisions to take from another strategy than the site's."""

    storage: StrategyName | None = None
    sequencing: StrategyName | None = None
    lifts: StrategyName | None = None
    transfers: StrategyName | None = None
    picking: StrategyName | None = None


class Classes(Table):
    """ABC classes for `published` storage. With no SKUs listed, demand ranks them."""

    zoning: Zoning = "horizontal"
    a: frozenset[str] = frozenset()
    b: frozenset[str] = frozenset()


class Timing(Table):
    # These follow the wall clock, however fast the emulators run.
    heartbeat: Positive = 2.0
    silence: Positive = 7.0  # a device unheard for this long is silent
    resend: Positive = 0.5  # a command that no state has shown is repeated
    hold: Positive = 2.0  # a message that may have overtaken another waits
    step_margin: Positive = 5.0  # added to every step's deadline
    retention_days: Positive = 30.0
    # This follows the plant's clock.
    arrival: Positive = 3600.0  # a store whose load has not come fails


class Site(Table):
    name: Name
    strategy: StrategyName = "adaptive"
    policies: Policies = Policies()
    classes: Classes = Classes()
    timing: Timing = Timing()
    shuttle_aisles: tuple[ShuttleAisle, ...] = ()
    crane_aisles: tuple[CraneAisle, ...] = ()
    conveyor: Conveyor | None = None
    stations: tuple[Station, ...] = ()

    @property
    def aisles(self) -> tuple[Aisle, ...]:
        return (*self.shuttle_aisles, *self.crane_aisles)

    @property
    def equipment(self) -> tuple[EquipmentTable, ...]:
        return (*self.aisles, *([self.conveyor] if self.conveyor else []), *self.stations)

    def with_strategy(self, strategy: StrategyName) -> Self:
        """The same steel under one whole strategy."""
        return self.model_copy(update={"strategy": strategy, "policies": Policies()})

    @model_validator(mode="after")
    def _has_a_sensible_rack(self) -> Self:
        if not self.aisles:
            raise ValueError("there is no aisle: add [[shuttle_aisles]] or [[crane_aisles]]")
        if (slots := sum(aisle.slots for aisle in self.aisles)) > MAX_SLOTS:
            raise ValueError(f"{slots:,} slots are more than the limit of {MAX_SLOTS:,}")
        return self

    @model_validator(mode="after")
    def _ids_are_distinct(self) -> Self:
        ids = Counter(table.id for table in (*self.aisles, *self.stations))
        for name, uses in ids.items():
            if name in ("conveyor", "site", MISSING):
                raise ValueError(f"the id {name!r} is reserved: choose another")
            if uses > 1:
                raise ValueError(f"the id {name!r} is used {uses} times: give each its own")
        return self

    @model_validator(mode="after")
    def _conveyor_reaches_its_stops(self) -> Self:
        if (conveyor := self.conveyor) is None:
            if self.stations:
                raise ValueError("stations need a [conveyor] to bring them totes")
            return self
        known = [aisle.id for aisle in self.shuttle_aisles]
        for name in conveyor.aisles:
            if name not in known:
                raise ValueError(
                    f"conveyor.aisles names {name!r}, which is not a shuttle aisle"
                    f" ({', '.join(known) or 'there are none'})"
                )
        stops = [("the induction", conveyor.induction), ("the exit", conveyor.exit)]
        stops += [*conveyor.aisles.items(), *((s.id, s.position) for s in self.stations)]
        for name, position in stops:
            if position > conveyor.length:
                raise ValueError(
                    f"{name} lies at {position:g} m, beyond the conveyor's {conveyor.length:g} m"
                )
        return self
