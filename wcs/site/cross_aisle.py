"""The table of a cross-aisle block, and the aisles, lifts and stations that it is made of."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wcs.site.aisles import ShuttleAisle
from wcs.site.motion import Drive, LiftDrive, RackDrive
from wcs.site.places import DeviceSpec, Place
from wcs.site.stations import PickStation
from wcs.site.table import EquipmentTable, LineLength, Name, NonNegative, Positive

MAX_SHUTTLES = 2000


class BlockAisle(ShuttleAisle):
    """An aisle with a shuttle on each tier, and no lifts or ends of its own."""

    block: Name
    position: NonNegative  # along the cross rails
    destinations: tuple[str, ...]  # the default first

    def unordered(self) -> tuple[str, ...]:
        return self.destinations

    def places(self) -> Iterator[Place]:
        return (place for place in super().places() if place.kind in ("inbound", "outbound"))

    def devices(self) -> Iterator[DeviceSpec]:
        return (device for device in super().devices() if device.kind == "shuttle")


class LiftPair(EquipmentTable):
    """A storage lift and a retrieval lift, with a landing each on every tier."""

    block: Name
    station: Name
    position: NonNegative  # along the cross rails
    tiers: int
    buffer_capacity: int
    lift: LiftDrive

    @property
    def returns(self) -> str:
        """Where totes from its station wait for the storage lift."""
        return f"{self.id}.returns"

    def places(self) -> Iterator[Place]:
        yield Place(f"{self.id}.in", "infeed", self.id)
        yield Place(f"{self.id}.out", "outfeed", self.id, leaves=True)
        yield Place(f"{self.id}.reject", "exit", self.id, leaves=True)
        room = self.buffer_capacity
        yield Place(self.returns, "queue", self.id, capacity=room)
        for tier in range(1, self.tiers + 1):
            for end in ("in", "out"):
                yield Place(f"{self.id}.{tier}.{end}", "landing", self.id, tier, capacity=room)

    def devices(self) -> Iterator[DeviceSpec]:
        name = self.id
        yield DeviceSpec(f"{name}.infeed", "infeed", name, f"{name}.in")
        yield DeviceSpec(f"{name}.outfeed", "outfeed", name, f"{name}.out")
        yield DeviceSpec(f"{name}.storage-lift", "block-storage-lift", name, f"{name}.in")
        yield DeviceSpec(f"{name}.retrieval-lift", "block-retrieval-lift", name, f"{name}.out")
        yield DeviceSpec(f"{name}.divert", "divert", name, f"{self.station}.in")


class BlockStation(PickStation):
    """A pick station at the foot of a pair of lifts."""

    lifts: Name

    @property
    def outlet(self) -> str:
        return f"{self.lifts}.divert"

    @property
    def served_by(self) -> tuple[str, ...]:
        return f"{self.lifts}.retrieval-lift", f"{self.lifts}.storage-lift"


class EachStation(PickStation):
    """What all the stations of a block have in common."""

    id: Literal["station"] = "station"


class CrossAisleBlock(EquipmentTable):
    """Aisles side by side. On each tier a cross shuttle joins them to the lifts that they share."""

    id: Annotated[Name, Field(max_length=56)]  # leaves room for the ids of its parts
    aisles: Annotated[int, Field(ge=1, le=50)]
    tiers: Annotated[int, Field(ge=1, le=100)]
    columns: Annotated[int, Field(ge=1, le=2000)]
    lifts: Annotated[int, Field(ge=1, le=50)]  # pairs, each with a station
    depth: Literal[1, 2] = 1
    tier_height: Positive
    column_width: Positive
    aisle_pitch: Annotated[float, Field(gt=0, le=1000)]  # aisle n lies n pitches along the rails
    lift_positions: tuple[NonNegative, ...] | None = None  # along the rails; all at 0 if left out
    buffer_capacity: LineLength = 2
    shuttle: RackDrive
    cross_shuttle: Drive
    lift: LiftDrive
    divert_handling: NonNegative = 1.0  # to send a tote on from a station
    station: EachStation = EachStation()

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.lift_positions is not None and len(self.lift_positions) != self.lifts:
            raise ValueError(
                f"lift_positions has {len(self.lift_positions)} values for {self.lifts} lifts:"
                " give one for each pair"
            )
        if (shuttles := self.aisles * self.tiers) > MAX_SHUTTLES:
            raise ValueError(
                f"{shuttles:,} aisle shuttles are more than the limit of {MAX_SHUTTLES:,}:"
                " split the block"
            )
        return self

    @property
    def exit(self) -> str:
        """As a destination: the outfeed of any pair of lifts."""
        return f"{self.id}.out"

    @cached_property
    def racks(self) -> tuple[BlockAisle, ...]:
        ends = [pair.station for pair in self.pairs] + [f"{pair.id}.out" for pair in self.pairs]
        return tuple(
            BlockAisle(
                id=f"{self.id}-A{n}",
                block=self.id,
                position=n * self.aisle_pitch,
                destinations=(self.exit, *ends),
                tiers=self.tiers,
                columns=self.columns,
                depth=self.depth,
                tier_height=self.tier_height,
                column_width=self.column_width,
                shuttles=self.tiers,
                buffer_capacity=self.buffer_capacity,
                shuttle=self.shuttle,
                tote_lift=self.lift,
            )
            for n in range(1, self.aisles + 1)
        )

    @cached_property
    def pairs(self) -> tuple[LiftPair, ...]:
        return tuple(
            LiftPair(
                id=f"{self.id}-L{n}",
                block=self.id,
                station=f"{self.id}-S{n}",
                position=position,
                tiers=self.tiers,
                buffer_capacity=self.buffer_capacity,
                lift=self.lift,
            )
            for n, position in enumerate(self.lift_positions or [0.0] * self.lifts, 1)
        )

    @cached_property
    def stations(self) -> tuple[BlockStation, ...]:
        keys = self.station.model_dump(exclude={"id"})
        return tuple(BlockStation(id=pair.station, lifts=pair.id, **keys) for pair in self.pairs)

    @cached_property
    def positions(self) -> dict[str, float]:
        """Of each aisle and each pair of lifts, along the cross rails."""
        return {a.id: a.position for a in self.racks} | {p.id: p.position for p in self.pairs}

    def parts(self) -> Sequence[EquipmentTable]:
        return *self.racks, *self.pairs, *self.stations

    def places(self) -> Iterator[Place]:
        yield Place(self.exit, "exit", self.id, leaves=True)

    def devices(self) -> Iterator[DeviceSpec]:
        for tier in range(1, self.tiers + 1):
            start = f"{self.pairs[0].id}.{tier}.out"
            yield DeviceSpec(f"{self.id}.cross-shuttle-{tier}", "cross-shuttle", self.id, start)

    def check_among(self, tables: Sequence[EquipmentTable]) -> None:
        for table in tables:
            served = table.buffers()
            if aisle := next((a.id for a in self.racks if f"{a.id}.in" in served), None):
                raise ValueError(
                    f"{aisle} is served by the lifts of {self.id}: take it out of {table.id}.aisles"
                )
