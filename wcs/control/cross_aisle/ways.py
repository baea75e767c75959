"""Which ways through a block are open: down a lift for a tote with a trip, or to a slot."""

from collections.abc import Iterable
from typing import Protocol

from wcs.control.devices.device import Device
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.inventory.load import Load, Trip
from wcs.policies.cross_aisle.rules import rules_of
from wcs.policies.cross_aisle.views import BlockAisleView, BlockView, Home, PairView
from wcs.site.cross_aisle import CrossAisleBlock


class WayDown(Protocol):
    """A retrieval lift."""

    pair: PairView

    @property
    def is_flowing(self) -> bool: ...

    def closed_by(self, to: str) -> Device | None:
        """The device that is down between its landings and that destination."""

    def expect(self) -> None: ...

    def why(self) -> Wait: ...


class Ways:
    """The parts of a block enter themselves here, and find one another."""

    def __init__(self, floor: Floor, spec: CrossAisleBlock) -> None:
        self.floor, self.spec = floor, spec
        self.view = BlockView(floor.view, spec)
        self.rules = rules_of(floor.site)
        self.shuttles: dict[int, list[Device]] = {n: [] for n in range(1, spec.tiers + 1)}
        self.cross_shuttles: dict[int, Device] = {}
        self.storage_lifts: list[Device] = []
        self.retrieval_lifts: dict[str, WayDown] = {}  # by pair
        self._down_to: dict[str, list[WayDown]] = {spec.exit: []}
        self._short_of_slots: dict[Device, None] = {}
        floor.on_move.append(self._slots_changed)
        floor.on_stock.append(self._slots_changed)

    def add_way_down(self, lift: WayDown, *destinations: str) -> None:
        self.retrieval_lifts[lift.pair.id] = lift
        for to in (self.spec.exit, *destinations):
            self._down_to.setdefault(to, []).append(lift)

    def trip_of(self, tote: Load) -> Trip | None:
        """One that was corrected into the block may have a trip to another part of the site."""
        trip = tote.trip
        may_go = trip and trip.to in self._down_to and self.floor.inventory.may_leave(trip)
        return trip if may_go else None

    def lifts_to(self, to: str) -> list[WayDown]:
        """Those that work. They may still stand for a while, at an outfeed that is full."""
        return [lift for lift in self._down_to.get(to, ()) if not lift.closed_by(to)]

    def flows_to(self, to: str) -> bool:
        return any(lift.is_flowing for lift in self.lifts_to(to))

    def closed(self, to: str) -> Wait | None:
        """Why no lift takes totes there."""
        devices = [lift.closed_by(to) for lift in self._down_to.get(to, ())]
        return devices[0].why() if devices and devices[0] and all(devices) else None

    def homes(self, tote: Load, tiers: Iterable[int]) -> list[Home]:
        """Where on these tiers a working shuttle has a slot for it."""
        tiers = [n for n in tiers if not self.cross_shuttles[n].down]
        return [
            Home(aisle, aisle.tier[n])
            for aisle in self.view.aisles
            for n in _tiers_with_room(aisle, tote, tiers)
            if aisle.tier[n].reachable
        ]

    def await_slot(self, device: Device) -> None:
        self._short_of_slots[device] = None

    def _slots_changed(self, *_: object) -> None:
        while self._short_of_slots:
            self._short_of_slots.popitem()[0].wake()

    def wake_inward(self) -> None:
        """A tier has opened or closed."""
        for device in (*self.cross_shuttles.values(), *self.storage_lifts):
            device.wake()

    def wake_all(self) -> None:
        """A way down has opened or closed."""
        self.wake_inward()
        for tier in self.shuttles:
            self.wake_shuttles(tier)

    def wake_shuttles(self, tier: int) -> None:
        for shuttle in self.shuttles[tier]:
            shuttle.wake()


def _tiers_with_room(aisle: BlockAisleView, tote: Load, tiers: list[int]) -> list[int]:
    """Its own aisle keeps room for it, but any with some to spare will do."""
    rack = aisle.rack
    if aisle.id != tote.aisle:
        return [n for n in tiers if rack.tier[n].spare > 0] if rack.has_room(tote.height) else []
    fitting = {tote.tier, *(tier.number for tier in rack.tiers_for(tote))}
    return [n for n in tiers if n in fitting]
