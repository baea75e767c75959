"""A whole site file."""

from collections import Counter
from itertools import islice
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wcs.site.aisles import Aisle, CraneAisle, ShuttleAisle
from wcs.site.catalogue import Catalogue
from wcs.site.conveyor import Conveyor, Station
from wcs.site.cross_aisle import CrossAisleBlock
from wcs.site.dispensers import DispenserLine
from wcs.site.places import MISSING
from wcs.site.rail import DecantStation, Rail
from wcs.site.stations import Workstation
from wcs.site.table import Count, EquipmentTable, Name, Positive, Table, tables_of

MAX_SLOTS = 20_000_000
MAX_DEVICES = 50_000
MAX_STATIONS = 1_000

StrategyName = Literal["baseline", "published", "adaptive"]
Zoning = Literal["horizontal", "vertical", "radial"]


class Policies(Table):
    """Single decisions to take from another strategy than the site's."""

    storage: StrategyName | None = None
    sequencing: StrategyName | None = None
    lifts: StrategyName | None = None
    transfers: StrategyName | None = None
    picking: StrategyName | None = None
    replenishment: StrategyName | None = None


class Classes(Table):
    """ABC classes for `published` storage. With no SKUs listed, demand ranks them."""

    zoning: Zoning = "horizontal"
    a: frozenset[str] = frozenset()
    b: frozenset[str] = frozenset()


class Waves(Table):
    """Orders gather until one of these is reached, or until an operator releases them."""

    size: Count | None = None  # orders
    interval: Positive | None = None  # since the first of them came


class Replenishment(Table):
    # Under `published`, the share of SKUs, by turnover, that are decanted in whole pallets.
    share: Annotated[float, Field(ge=0, le=1)] = 0.2


class Timing(Table):
    # These follow the wall clock, however fast the emulators run.
    heartbeat: Positive = 2.0
    silence: Positive = 7.0  # a device unheard for this long is silent
    resend: Positive = 0.5  # a command that no state has shown is repeated
    overtake: Positive = 2.0  # a message that may have overtaken another waits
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
    rail: Rail | None = None
    decant_stations: tuple[DecantStation, ...] = ()
    cross_aisle_blocks: tuple[CrossAisleBlock, ...] = ()
    dispenser_lines: tuple[DispenserLine, ...] = ()
    waves: Waves | None = None
    catalogue: Catalogue = Catalogue()
    replenishment: Replenishment = Replenishment()

    @property
    def equipment(self) -> tuple[EquipmentTable, ...]:
        """The tables of every field, each followed by its parts."""
        given = [each for _, v in self for each in (v if isinstance(v, tuple) else [v])]
        tables = (table for table in given if isinstance(table, EquipmentTable))
        return tuple([each for table in tables for each in (table, *table.parts())])

    @property
    def aisles(self) -> tuple[Aisle, ...]:
        return tables_of(self.equipment, Aisle)

    @property
    def workstations(self) -> tuple[Workstation, ...]:
        return tables_of(self.equipment, Workstation)

    def with_strategy(self, strategy: StrategyName) -> Self:
        """The same steel under one whole strategy."""
        return self.model_copy(update={"strategy": strategy, "policies": Policies()})

    @model_validator(mode="after")
    def _has_a_sensible_rack(self) -> Self:
        if not self.aisles and not self.dispenser_lines:
            raise ValueError("there is no aisle: add [[shuttle_aisles]] or [[crane_aisles]]")
        if (slots := sum(aisle.slots for aisle in self.aisles)) > MAX_SLOTS:
            raise ValueError(f"{slots:,} slots are more than the limit of {MAX_SLOTS:,}")
        return self

    @model_validator(mode="after")
    def _can_be_run_by_one_controller(self) -> Self:
        if (stations := len(self.workstations)) > MAX_STATIONS:
            raise ValueError(f"{stations:,} stations are more than the limit of {MAX_STATIONS:,}")
        devices = (device for table in self.equipment for device in table.devices())
        if next(islice(devices, MAX_DEVICES, None), None):
            raise ValueError(f"there are more devices than the limit of {MAX_DEVICES:,}")
        return self

    @model_validator(mode="after")
    def _ids_are_distinct(self) -> Self:
        named = [table for table in self.equipment if type(table).model_fields["id"].is_required()]
        for name, uses in Counter(table.id for table in named).items():
            if name in ("conveyor", "rail", "site", MISSING):
                raise ValueError(f"the id {name!r} is reserved: choose another")
            if uses > 1:
                raise ValueError(f"the id {name!r} is used {uses} times: give each its own")
        return self

    @model_validator(mode="after")
    def _equipment_fits_together(self) -> Self:
        tables = self.equipment
        for table in tables:
            table.check_among(tables)
        return self
