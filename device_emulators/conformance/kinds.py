"""All that the checks know of kinds of device. A kind with no row gets the link's checks."""

from collections.abc import Callable
from dataclasses import dataclass

from wcs.site.aisles import Aisle
from wcs.site.cross_aisle import CrossAisleBlock
from wcs.site.layout import Layout
from wcs.site.places import Place

Stops = list[tuple[str, float]]  # locations along one axis, in order, and their metres along it


def columns(layout: Layout, at: Place) -> Stops:
    """On the tier where it stands. The last column is left out: a shuttle lift may meet it."""
    aisle = _aisle(layout, at)
    passed = range(1, max(2, aisle.columns))
    return [(f"{aisle.id}.{at.tier}.{n}.L1", n * aisle.column_width) for n in passed]


def tiers(end: str) -> Callable[[Layout, Place], Stops]:
    def stops(layout: Layout, at: Place) -> Stops:
        aisle = _aisle(layout, at)
        return [(f"{aisle.id}.{n}.{end}", aisle.elevations[n]) for n in range(1, aisle.tiers + 1)]

    return stops


def rail_stops(layout: Layout, at: Place) -> Stops:
    assert layout.site.rail is not None
    stops = layout.site.rail.positions(layout.site.decant_stations)
    return [(name, metres) for metres, name in sorted({m: n for n, m in stops.items()}.items())]


def cross_stops(layout: Layout, at: Place) -> Stops:
    stops = {metres: name for name, metres in _block(layout, at).positions.items()}
    return [(f"{name}.{at.tier}.out", metres) for metres, name in sorted(stops.items())]


def landings(end: str) -> Callable[[Layout, Place], Stops]:
    def stops(layout: Layout, at: Place) -> Stops:
        block = _block(layout, at)
        pair = next(pair for pair in block.pairs if at.owner in (pair.id, pair.station))
        return [(f"{pair.id}.{n + 1}.{end}", n * block.tier_height) for n in range(block.tiers)]

    return stops


def _block(layout: Layout, at: Place) -> CrossAisleBlock:
    blocks = layout.site.cross_aisle_blocks
    return next(block for block in blocks if any(part.id == at.owner for part in block.parts()))


def _aisle(layout: Layout, at: Place) -> Aisle:
    return layout.aisles[at.owner]


@dataclass(frozen=True, slots=True)
class AxisRow:
    stops: Callable[[Layout, Place], Stops]  # where it may safely `move`, from where it stands
    speed: str = "speed"  # keys of the drive's table
    acceleration: str = "acceleration"


@dataclass(frozen=True, slots=True)
class Kind:
    drive: str = ""  # the key of its drive, in its owner's table of the site file
    axes: tuple[AxisRow, ...] = ()
    # Whether, standing at the first place, it can pick from the second and put the load back.
    borrows: Callable[[Place, Place], bool] | None = None
    has_steps: bool = True
    roams: bool = False  # it also stops at the locations of other equipment


HOIST = AxisRow(tiers("1.L1"), "lift_speed", "lift_acceleration")

KINDS: dict[str, Kind] = {
    "shuttle": Kind("shuttle", (AxisRow(columns),), lambda at, slot: slot.tier == at.tier),
    "crane": Kind("crane", (AxisRow(columns), HOIST), lambda at, slot: True),
    "storage-lift": Kind("tote_lift", (AxisRow(tiers("in")),)),
    "retrieval-lift": Kind("tote_lift", (AxisRow(tiers("out")),)),
    "shuttle-lift": Kind("shuttle_lift", (AxisRow(tiers("transfer")),)),
    "rail-vehicle": Kind("vehicle", (AxisRow(rail_stops),), roams=True),
    "cross-shuttle": Kind("cross_shuttle", (AxisRow(cross_stops),), roams=True),
    "block-storage-lift": Kind("lift", (AxisRow(landings("in")),)),
    "block-retrieval-lift": Kind("lift", (AxisRow(landings("out")),), roams=True),
    "outfeed": Kind(has_steps=False),
}
