"""The table of a dispenser line: its SKUs along a belt, and the people who restock them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from wcs.site.places import DeviceSpec, Place
from wcs.site.table import Count, EquipmentTable, NonNegative, Positive, Table

MAX_SKUS = 5_000
MAX_WINDOWS = 2_000

DispenserMode = Literal["high_volume", "low_volume"]
Stage = Literal["channel", "feeder"]  # what a restock fills
Holder = Literal["channel", "feeder", "reserve"]
SOURCES: dict[Stage, Holder] = {"channel": "feeder", "feeder": "reserve"}
Pieces = Annotated[int, Field(ge=0, le=1_000_000_000)]


class Channels(Table):
    """One kind of dispenser. Capacities are in pieces, and safety stocks are for each SKU."""

    channel_capacity: Count
    safety_stock: Pieces
    feeder_capacity: Count
    feeder_safety_stock: Pieces
    pieces_per_cycle: Count
    cycle: Positive
    width: Positive  # of a channel, along the belt


# The capacities are those of Liu et al., section 4.2.
DEFAULTS: dict[str, Channels] = {
    "high_volume": Channels(
        channel_capacity=100, safety_stock=50, feeder_capacity=1100, feeder_safety_stock=50,
        pieces_per_cycle=5, cycle=0.8, width=0.3,
    ),
    "low_volume": Channels(
        channel_capacity=25, safety_stock=10, feeder_capacity=100, feeder_safety_stock=50,
        pieces_per_cycle=1, cycle=0.4, width=0.1,
    ),
}  # fmt: skip


class Belt(Table):
    speed: Positive = 0.8
    window: Positive = 2.0  # the length kept for one order


class Restockers(Table):
    people: Annotated[int, Field(ge=1, le=200)] = 3  # as many restocks are open at once
    speed: Positive = 1.2
    handling: NonNegative = 8.0  # for each restock
    piece_handling: NonNegative = 0.2  # more, for each piece put in a channel
    feeder_handling: NonNegative = 20.0  # more, for a pallet or the cartons from reserve
    reserve_distance: NonNegative = 15.0  # from the feeders
    timeout: Positive = 300.0  # beyond its expected time, a restock is announced again


class Slotted(Table):
    """A row of a slotting plan."""

    sku: Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]
    mode: DispenserMode
    channels: Annotated[int, Field(ge=1, le=10_000)] = 1
    feeder_capacity: Count | None = None  # in place of its mode's
    reserve: Pieces | None = None  # at the start; left out, the reserve is not counted


@dataclass(frozen=True, slots=True)
class Dispenser:
    """All the channels of one SKU. They fire together, and their stock is counted as one."""

    id: str
    feeder: str
    sku: str
    mode: DispenserMode
    channels: int
    capacity: int
    safety_stock: int
    feeder_capacity: int
    feeder_safety_stock: int
    reserve: int | None
    pieces_per_cycle: int  # of all its channels
    cycle_s: float
    position_m: float
    zone: int  # how many windows fit between the start of the belt and it

    def dispense_s(self, pieces: int) -> float:
        return -(-pieces // self.pieces_per_cycle) * self.cycle_s

    def capacity_of(self, stage: Stage) -> int:
        return self.capacity if stage == "channel" else self.feeder_capacity


class DispenserLine(EquipmentTable):
    skus: Annotated[tuple[Slotted, ...], Field(min_length=1, max_length=MAX_SKUS)]  # in belt order
    belt: Belt = Belt()
    restockers: Restockers = Restockers()
    high_volume: Channels = DEFAULTS["high_volume"]
    low_volume: Channels = DEFAULTS["low_volume"]

    @field_validator("high_volume", "low_volume", mode="before")
    @classmethod
    def _fill_in(cls, given: Any, info: ValidationInfo) -> Any:
        defaults = DEFAULTS[info.field_name or ""].model_dump()
        return defaults | given if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        ((sku, uses),) = Counter(row.sku for row in self.skus).most_common(1)
        if uses > 1:
            raise ValueError(f"the SKU {sku!r} is listed {uses} times: give it more channels")
        length_m = sum(row.channels * getattr(self, row.mode).width for row in self.skus)
        if length_m > MAX_WINDOWS * self.belt.window:
            raise ValueError(f"the belt has over {MAX_WINDOWS:,} windows: lengthen belt.window")
        return self

    def dispensers(self) -> list[Dispenser]:
        found, start_m = [], 0.0
        for n, row in enumerate(self.skus, 1):
            kind = self.high_volume if row.mode == "high_volume" else self.low_volume
            middle_m = start_m + row.channels * kind.width / 2
            start_m += row.channels * kind.width
            found.append(
                Dispenser(
                    f"{self.id}.dispenser-{n}",
                    f"{self.id}.feeder-{n}",
                    row.sku,
                    row.mode,
                    row.channels,
                    row.channels * kind.channel_capacity,
                    kind.safety_stock,
                    row.feeder_capacity or kind.feeder_capacity,
                    kind.feeder_safety_stock,
                    row.reserve,
                    row.channels * kind.pieces_per_cycle,
                    kind.cycle,
                    middle_m,
                    int(middle_m / self.belt.window),
                )
            )
        return found

    def windows(self) -> list[str]:
        """They come round in this order: one for each zone, and one that runs out to packing."""
        return [f"{self.id}.window-{n}" for n in range(1, self.dispensers()[-1].zone + 3)]

    @property
    def window_s(self) -> float:
        """The time in which a window passes."""
        return self.belt.window / self.belt.speed

    @property
    def reserve(self) -> str:
        return f"{self.id}.reserve"

    def restock_s(self, stage: Stage, pieces: int, walk_m: float) -> float:
        people = self.restockers
        if stage == "channel":
            return walk_m / people.speed + people.handling + pieces * people.piece_handling
        walk_m += 2 * people.reserve_distance
        return walk_m / people.speed + people.handling + people.feeder_handling

    def places(self) -> Iterator[Place]:
        """No load can stand in these."""
        for name in self.windows():
            yield Place(name, "loop", self.id)

    def devices(self) -> Iterator[DeviceSpec]:
        yield DeviceSpec(f"{self.id}.belt", "dispenser-belt", self.id, self.windows()[0])
        for each in self.dispensers():
            yield DeviceSpec(each.id, "dispenser", self.id, each.id)
