"""Every location and device of a site, by name."""

import re

from wcs.site.places import MISSING, UNLIMITED, Place, lane_of
from wcs.site.site import Site

_SLOT = re.compile(r"([\w-]+)\.([1-9][0-9]{0,3})\.([1-9][0-9]{0,3})\.([LR])([12])")


class UnknownLocation(LookupError):
    """Its message says what is wrong with the name."""


class Layout(dict[str, Place]):
    """`layout[name]` is the location of that name. Slots are parsed when first asked for."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.aisles = {aisle.id: aisle for aisle in site.aisles}
        self.wholes = {part.id: table.id for table in site.equipment for part in table.parts()}
        self.devices = {d.id: d for table in site.equipment for d in table.devices()}
        self.update({p.name: p for table in site.equipment for p in table.places()})
        self.update({d.id: Place(d.id, "device", d.owner) for d in self.devices.values()})
        self._tiers: dict[str, tuple[str, int, dict[str, tuple[int, int]]]] = {}
        self._ends: dict[str, dict[str, tuple[int, int]]] = {name: {} for name in self.aisles}
        self[MISSING] = Place(MISSING, "missing", "", capacity=UNLIMITED)
        for table in site.equipment:
            for name, places in table.buffers().items():
                self[name].capacity, self[name].leaves = places, False

    def __missing__(self, name: str) -> Place:
        match = _SLOT.fullmatch(name)
        if not match:
            raise UnknownLocation(f"{name!r} is no location; a slot is written like A1.3.17.L2")
        aisle = self.aisles.get(match[1])
        if aisle is None:
            raise UnknownLocation(f"{name} is no location: there is no aisle {match[1]}")
        tier, column, depth = int(match[2]), int(match[3]), int(match[5])
        if tier > aisle.tiers or column > aisle.columns or depth > aisle.depth:
            raise UnknownLocation(
                f"{name} is no location: {aisle.id} has {aisle.tiers} tiers and"
                f" {aisle.columns} columns, {aisle.depth} deep"
            )
        place = Place(name, "slot", aisle.id, tier, column, lane_of(column, match[4]), depth, 1)
        self[name] = place
        return place

    def slot(self, name: str) -> tuple[str, int, int, int] | None:
        """The aisle, tier, lane and depth, if it names a slot. For reading a whole stock.

        It keeps no Place, and parses once for each tier and once for each column, side and depth.
        """
        cut = name.rfind(".", 0, -3)
        head, end = name[:cut], name[cut:]
        if (tier := self._tiers.get(head)) and (inside := tier[2].get(end)):
            return tier[0], tier[1], inside[0], inside[1]
        if (place := self.find(name)) is None or place.kind != "slot":
            return None
        ends = self._ends[place.owner]
        ends[end] = place.lane, place.depth
        self._tiers[head] = place.owner, place.tier, ends
        return place.owner, place.tier, place.lane, place.depth

    def find(self, name: str | None) -> Place | None:
        """For names that come from outside."""
        try:
            return self[name] if name else None
        except UnknownLocation:
            return None
