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
    host: "Load | None" = None  # whose pallet it rides on; then its spot does not list it
    riders: "tuple[Load, ...]" = ()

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
        """Move a load, with its riders, from wherever it is to the end of a spot."""
        if spot.place.leaves:
            self.remove(load)
            return
        self._lift(load)
        spot.loads.append(load)
        for each in (load, *load.riders):
            each.spot, self.loads[each.id] = spot, each

    def remove(self, load: Load) -> None:
        if load.spot is not None:
            self._lift(load)
            for each in (load, *load.riders):
                each.spot = None
                del self.loads[each.id]

    def _lift(self, load: Load) -> None:
        if host := load.host:
            host.riders, load.host = tuple([x for x in host.riders if x is not load]), None
        elif load.spot is not None:
            load.spot.loads.remove(load)

    def put_on(self, load: Load, host: Load) -> None:
        """Onto another's pallet."""
        self._lift(load)
        riders, load.riders = (load, *load.riders), ()
        host.riders += riders
        for each in riders:
            each.host, each.spot, self.loads[each.id] = host, host.spot, each

    def hand_over(self, load: Load) -> None:
        """Make it a rider, so that it can go alone. The pallet is then known by the next load."""
        if load.riders and (spot := load.spot):
            heir, others, load.riders = load.riders[0], load.riders[1:], ()
            spot.loads[spot.loads.index(load)] = heir
            heir.host, heir.riders = None, (*others, load)
            for each in heir.riders:
                each.host = heir

    def stock(self, load: Load, location: str, rides_on: str | None = None) -> None:
        """Place a load before the plant starts. Raises ValueError."""
        spot = self.find(location)
        if spot is None or spot.place.leaves:
            raise ValueError(f"load {load.id} cannot be at {location}: the site has no such place")
        if load.id in self.loads:
            raise ValueError(f"load {load.id} is listed twice")
        host, aisle = self.loads.get(rides_on or ""), self.layout.aisles.get(spot.place.owner)
        if host and host.spot is spot and aisle and len(host.riders) + 1 < aisle.shares:
            self.put_on(load, host)
        elif len(spot.loads) < spot.capacity:
            self.put(load, spot)
        else:
            raise ValueError(f"load {load.id} cannot be at {location}: there is no room")
