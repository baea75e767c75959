"""The tables of shuttle aisles and crane aisles."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from wcs.site.motion import CraneDrive, Drive, LiftDrive, RackDrive
from wcs.site.places import DeviceSpec, Place
from wcs.site.table import Count, EquipmentTable, NonNegative, Positive, Table

LoadKind = Literal["tote", "pallet"]
MixingStorage = Literal["dedicated", "nearest", "adaptive"]


class Aisle(EquipmentTable):
    """A rack on both sides of a rail, with an infeed and an outfeed."""

    holds: ClassVar[LoadKind]

    tiers: Annotated[int, Field(ge=1, le=100)]
    columns: Annotated[int, Field(ge=1, le=2000)]
    depth: Literal[1, 2] = 1
    tier_height: Positive | None = None
    tier_heights: tuple[Positive, ...] | None = None
    column_width: Positive

    @model_validator(mode="after")
    def _one_height_for_each_tier(self) -> Self:
        if (self.tier_height is None) == (self.tier_heights is None):
            raise ValueError("give either tier_height, or tier_heights with one value a tier")
        if self.tier_heights is not None and len(self.tier_heights) != self.tiers:
            raise ValueError(
                f"tier_heights has {len(self.tier_heights)} values for {self.tiers} tiers"
            )
        return self

    @cached_property
    def heights(self) -> tuple[float, ...]:
        """The tallest load that each tier takes. Indexed by tier, so entry 0 is unused."""
        return (0.0, *(self.tier_heights or [self.tier_height or 0.0] * self.tiers))

    @cached_property
    def elevations(self) -> tuple[float, ...]:
        """Each tier's height above the floor. Indexed by tier, so entry 0 is unused."""
        return (0.0, *accumulate(self.heights[:-1]))

    @property
    def slots(self) -> int:
        return self.tiers * self.columns * 2 * self.depth

    @property
    def shares(self) -> int:
        """How many loads one slot can hold."""
        return 1

    def unordered(self) -> tuple[str, ...]:
        """Destinations on the way to which one of its loads can overtake another."""
        return ()

    def places(self) -> Iterator[Place]:
        yield Place(f"{self.id}.in", "infeed", self.id)
        yield Place(f"{self.id}.out", "outfeed", self.id, leaves=True)
        yield Place(f"{self.id}.reject", "exit", self.id, leaves=True)

    def devices(self) -> Iterator[DeviceSpec]:
        yield self._device("infeed", "in")
        yield self._device("outfeed", "out")

    def _device(self, kind: str, start: str, suffix: str = "") -> DeviceSpec:
        return DeviceSpec(f"{self.id}.{kind}{suffix}", kind, self.id, f"{self.id}.{start}")


def check_named(key: str, names: Iterable[str], aisles: Sequence[Aisle], noun: str) -> None:
    known = [aisle.id for aisle in aisles]
    for name in names:
        if name not in known:
            others = ", ".join(known) or "there are none"
            raise ValueError(f"{key} names {name!r}, which is not a {noun} ({others})")


class ShuttleAisle(Aisle):
    holds = "tote"

    shuttles: Count
    buffer_capacity: Count = 4
    shuttle: RackDrive
    tote_lift: LiftDrive
    shuttle_lift: Drive | None = None

    @model_validator(mode="after")
    def _every_tier_can_get_a_shuttle(self) -> Self:
        if self.shuttles > self.tiers:
            raise ValueError(
                f"a tier holds one shuttle at most, so {self.tiers} tiers cannot take"
                f" {self.shuttles} shuttles"
            )
        if self.tier_to_tier and self.shuttle_lift is None:
            raise ValueError("there are fewer shuttles than tiers: add a shuttle_lift")
        return self

    @property
    def tier_to_tier(self) -> bool:
        return self.shuttles < self.tiers

    def places(self) -> Iterator[Place]:
        yield from super().places()
        for tier in range(1, self.tiers + 1):
            name, room = f"{self.id}.{tier}", self.buffer_capacity
            yield Place(f"{name}.in", "inbound", self.id, tier, capacity=room)
            yield Place(f"{name}.out", "outbound", self.id, tier, capacity=room)
            yield Place(f"{name}.transfer", "transfer", self.id, tier, self.columns)

    def devices(self) -> Iterator[DeviceSpec]:
        yield from super().devices()
        yield self._device("storage-lift", "in")
        yield self._device("retrieval-lift", "out")
        if self.tier_to_tier:
            yield self._device("shuttle-lift", "1.transfer")
        for n in range(1, self.shuttles + 1):
            yield self._device("shuttle", f"{n}.in", f"-{n}")


class Mixing(Table):
    """A station at the front of a crane aisle, which lets loads share a pallet."""

    handling: NonNegative  # of one merge or split
    shares: Annotated[int, Field(ge=2, le=8)] = 2  # loads on one pallet, at most
    storage: MixingStorage = "adaptive"


class CraneAisle(Aisle):
    holds = "pallet"

    crane: CraneDrive
    mixing: Mixing | None = None

    @model_validator(mode="after")
    def _any_two_loads_can_share(self) -> Self:
        if self.mixing and len(set(self.heights[1:])) > 1:
            raise ValueError("mixing needs tiers of one height: give tier_height, or drop mixing")
        return self

    @property
    def shares(self) -> int:
        return self.mixing.shares if self.mixing else 1

    def places(self) -> Iterator[Place]:
        yield from super().places()
        if self.mixing:
            yield Place(f"{self.id}.mix", "mixing", self.id, capacity=1)

    def devices(self) -> Iterator[DeviceSpec]:
        yield from super().devices()
        yield self._device("crane", "in")
        if self.mixing:
            yield self._device("mixer", "mix")

    def check_among(self, tables: Sequence[EquipmentTable]) -> None:
        for table in tables if self.mixing else ():
            if f"{self.id}.in" in table.buffers():
                raise ValueError(
                    f"{self.id} mixes pallets, and so cannot be on the {table.id}: take it out of"
                    f" {table.id}.aisles, or drop its mixing"
                )
