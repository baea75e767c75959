"""Locations and devices, as the rest of the code holds them once their names are parsed."""

from dataclasses import dataclass
from typing import Literal

UNLIMITED = 1 << 30
MISSING = "missing"  # the location of a load that was not where its record said

PlaceKind = Literal[
    "slot",
    "infeed",  # A1.in, conveyor.in
    "outfeed",  # A1.out
    "inbound",  # A1.3.in
    "outbound",  # A1.3.out
    "landing",  # X-L1.3.in, X-L1.3.out
    "transfer",  # A1.3.transfer
    "queue",  # S1.in, conveyor.spur
    "mixing",  # C1.mix
    "loop",  # conveyor.loop
    "exit",  # A1.reject, conveyor.out, S1
    "device",  # on board
    "missing",
]


@dataclass(slots=True, eq=False)
class Place:
    name: str
    kind: PlaceKind
    owner: str  # the id of the equipment that it belongs to
    tier: int = 1
    column: int = 0
    lane: int = -1  # slots: the column and side, as `lane_of` counts them
    depth: int = 0  # slots: 1 is the front
    capacity: int = UNLIMITED
    leaves: bool = False  # a load put here has left the warehouse


@dataclass(frozen=True, slots=True)
class DeviceSpec:
    id: str
    kind: str  # "shuttle", "storage-lift", "infeed"...
    owner: str
    start: str  # its location when the site is new
    wired: bool = True  # it is on the device link


def lane_of(column: int, side: str) -> int:
    """A lane is the one or two slots behind one opening. They count 1L, 1R, 2L... from 0."""
    return 2 * (column - 1) + (side == "R")


def column_of(lane: int) -> int:
    return (lane >> 1) + 1


def slot_name(aisle: str, tier: int, lane: int, depth: int) -> str:
    return f"{aisle}.{tier}.{(lane >> 1) + 1}.{'LR'[lane & 1]}{depth}"
