"""Where every load really is."""

from collections.abc import Callable
from dataclasses import dataclass

from wcs.protocol.devices import UNREADABLE
from wcs.site.layout import Layout, UnknownLocation
from wcs.site.places import Place


@dataclass(slots=True, eq=False)
class Load:
    id: str
    sku: str | None = None
    quantity: int | None = None
    height: float | None = None
    unreadable: bool = False
    spot: "Spot | None" = None

    @property
    def label(self) -> str:
        """What a scanner reads."""
        return UNREADABLE if self.unreadable else self.id


class Spot:
    """A location and its loads, first in, first out: a slot, a line or a carrier's deck."""

    __slots__ = ("blocked", "capacity", "front", "gripped", "loads", "place", "promised", "sensors")

    def __init__(self, place: Place, front: "Spot | None") -> None:
        self.place = place
        self.front = front  # the slot before one at depth 2
        self.capacity = place.capacity
        self.loads: list[Load] = []
        self.gripped = False  # a device is handling the first load
        self.promised = 0  # places that loads are being put into
        self.blocked = False
        self.sensors: tuple[Callable[[], None], ...] = ()  # of the devices that report it

    @property
    def has_room(self) -> bool:
        return len(self.loads) + self.promised < self.capacity and not self.blocked

    def changed(self) -> None:
        for sensor in self.sensors:
            sensor()


class Floor:
    __slots__ = ("layout", "loads", "spots")

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.spots: dict[str, Spot] = {}  # made when first named, as a rack may be vast
        self.loads: dict[str, Load] = {}

    def spot(self, name: str) -> Spot:
        """Raises UnknownLocation."""
        spot = self.spots.get(name)
        if spot is None:
            place = self.layout[name]
            front = self.spot(name[:-1] + "1") if place.depth == 2 else None
            spot = self.spots[name] = Spot(place, front)
        return spot

    def find(self, name: str | None) -> Spot | None:
        """For names that come from outside."""
        try:
            return self.spot(name) if name else None
        except UnknownLocation:
            return None

    def put(self, load: Load, spot: Spot) -> None:
        """Move a load, from wherever it is, to the end of a spot."""
        if load.spot is None:
            self.loads[load.id] = load
        else:
            load.spot.loads.remove(load)
        if spot.place.leaves:
            load.spot = None
            del self.loads[load.id]
        else:
            load.spot = spot
            spot.loads.append(load)

    def remove(self, load: Load) -> None:
        if load.spot is not None:
            load.spot.loads.remove(load)
            load.spot = None
            del self.loads[load.id]

    def stock(self, load: Load, location: str) -> None:
        """Place a load before the plant starts. Raises ValueError."""
        spot = self.find(location)
        if spot is None or spot.place.leaves:
            raise ValueError(f"load {load.id} cannot be at {location}: the site has no such place")
        if load.id in self.loads:
            raise ValueError(f"load {load.id} is listed twice")
        if len(spot.loads) >= spot.capacity:
            raise ValueError(f"load {load.id} cannot be at {location}: there is no room")
        self.put(load, spot)
