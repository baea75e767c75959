"""Every load, with the indexes that follow from its record.

Each change takes a load out of the indexes, alters its record and puts it back. A restart only
puts records in, so it cannot arrive at another state than running did.
"""

from collections import defaultdict
from operator import attrgetter
from typing import TypeVar

from wcs.inventory.load import Load, Trip, expiry_unix_s
from wcs.inventory.rack import Rack
from wcs.inventory.tier import Wanted
from wcs.site.layout import Layout
from wcs.site.places import Place

Key = TypeVar("Key")


class Inventory:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.racks = {name: Rack(spec) for name, spec in layout.aisles.items()}
        self.loads: dict[str, Load] = {}
        self.by_sku: dict[str, dict[str, Load]] = {}
        self.by_lot: dict[str, dict[str, Load]] = {}
        # The loads that have an expiry date, by SKU and then by that date.
        self.perishable: dict[str, dict[float, dict[str, Load]]] = {}
        self.held: dict[str, Load] = {}  # on hold themselves, whatever their lot is
        # By location, first in first. The lists last, so others may keep them.
        self.lines: defaultdict[str, list[Load]] = defaultdict(list)
        self.bound_for: defaultdict[str, dict[Load, None]] = defaultdict(dict)  # by `trip.to`
        self.sent_to: defaultdict[str, dict[Load, None]] = defaultdict(dict)
        # By the load that they ride on. They are in no slot's and no line's index.
        self.riders: dict[str, list[Load]] = {}
        self._unordered = {to for aisle in layout.aisles.values() for to in aisle.unordered()}
        self._followers: dict[str, dict[Load, None]] = {}  # by `trip.after`
        self._turn = 0

    def restore(self, loads: list[Load]) -> None:
        self.loads = {load.id: load for load in loads}
        in_turn = sorted(loads, key=attrgetter("turn"))
        self._turn = in_turn[-1].turn if loads else 0
        # Nearly all stand in slots, and are put there without a Place or a count for each.
        find_slot, racks, moving = self.layout.slot, self.racks, []
        for load in in_turn:
            self._list_goods(load)
            if load.location and (slot := find_slot(load.location)):
                load.aisle, load.tier, lane, depth = slot
                if not (load.trip or load.sent_to or load.rides_on):
                    tier = racks[load.aisle].tier[load.tier]
                    (tier.front if depth == 1 else tier.deep)[lane] = load
                    continue
            moving.append(load)
        for rack in racks.values():
            for tier in rack.tiers:
                tier.recount()
        for load in moving:
            self.add(load)

    def add(self, load: Load) -> None:
        self.loads[load.id] = load
        self._list_goods(load)
        self._enter(load, self.layout[load.location] if load.location else None)
        self._list_trip(load)
        if load.sent_to:
            self.sent_to[load.sent_to][load] = None

    def remove(self, load: Load) -> None:
        """What rode on it stays, as a pallet of its own."""
        if riders := self.riders.get(load.id):
            self.share([*riders, load])
        self.set_trip(load, None)
        self.send(load, None)
        self._leave(load)
        del self.loads[load.id]
        self._unlist_goods(load)
        load.aisle, load.tier = None, 0

    def reserve(self, load: Load) -> None:
        """It goes to the back of its SKU's list, so that a search meets free loads first."""
        load.reserved = True
        self.relabel(load, load.sku, load.lot, load.expires)

    def relabel(self, load: Load, sku: str | None, lot: str | None, expires: str | None) -> None:
        self._unlist_goods(load)
        load.sku, load.lot, load.expires = sku, lot, expires
        self._list_goods(load)

    def hold(self, load: Load, held: bool) -> None:
        load.held = held
        if held:
            self.held[load.id] = load
        else:
            self.held.pop(load.id, None)

    def of_lot(self, lot: str, sku: str | None) -> list[Load]:
        """Of that SKU, or with None of any."""
        return [load for load in self.by_lot.get(lot, {}).values() if sku in (None, load.sku)]

    def _list_goods(self, load: Load) -> None:
        if load.sku is not None:
            self.by_sku.setdefault(load.sku, {})[load.id] = load
            if load.expires:
                dates = self.perishable.setdefault(load.sku, {})
                dates.setdefault(expiry_unix_s(load.expires), {})[load.id] = load
        if load.lot is not None:
            self.by_lot.setdefault(load.lot, {})[load.id] = load
        if load.held:
            self.held[load.id] = load

    def _unlist_goods(self, load: Load) -> None:
        if load.sku is not None:
            _unlist(self.by_sku, load.sku, load)
            if load.expires:
                _unlist(self.perishable[load.sku], expiry_unix_s(load.expires), load)
                if not self.perishable[load.sku]:
                    del self.perishable[load.sku]
        if load.lot is not None:
            _unlist(self.by_lot, load.lot, load)
        self.held.pop(load.id, None)

    def move(self, load: Load, place: Place, now_s: float) -> None:
        """A rider stays one only if it goes where its pallet is."""
        self._leave(load)
        if load.rides_on and self.loads[load.rides_on].location != place.name:
            load.rides_on = None
        self._turn += 1
        load.location, load.turn, load.moved_s = place.name, self._turn, now_s
        kind = place.kind
        if kind == "slot" or kind == "inbound":
            load.aisle, load.tier = place.owner, place.tier
        elif kind == "infeed" and place.owner in self.racks:
            load.aisle, load.tier = place.owner, 0
        elif kind == "missing":
            load.aisle, load.tier = None, 0
        elif kind == "mixing":  # its pallet goes back, so its tier keeps the slot
            load.aisle, load.tier = place.owner, load.tier * (load.aisle == place.owner)
        elif kind != "device" and kind != "landing":  # those leave its claim as it is
            load.tier = 0
            if load.trip and not load.trip.returns:
                load.aisle = None
        self._enter(load, place)
        if load.sent_to and kind != "loop":
            self.send(load, None)
        if self._followers and not load.tier:
            for follower in list(self._followers.get(load.id, ())):
                self.set_trip(follower, follower.trip)

    def pallet_of(self, load: Load) -> list[Load]:
        """All that is on its pallet. The first is the one that devices know the pallet by."""
        first = self.loads[load.rides_on] if load.rides_on else load
        return [first, *self.riders.get(first.id, ())]

    def share(self, loads: list[Load]) -> None:
        """Make them one pallet where the first is, with the others riding on it."""
        first = loads[0]
        was = self.pallet_of(first)[0]
        location, aisle, tier = first.location, was.aisle, was.tier
        for load in loads:
            self._leave(load)
        for load in loads:
            self._turn += 1
            load.location, load.aisle, load.tier, load.turn = location, aisle, tier, self._turn
            load.rides_on = None if load is first else first.id
            self._enter(load, self.layout[location] if location else None)

    def claim(self, load: Load, aisle: str | None, tier: int = 0) -> None:
        """Keep room for a load that is not in a slot."""
        if load.aisle:
            self.racks[load.aisle].count_claim(load, -1)
        load.aisle, load.tier = aisle, tier
        if aisle:
            self.racks[aisle].count_claim(load, 1)

    def set_trip(self, load: Load, trip: Trip | None) -> None:
        place = self.layout[load.location] if load.location else None
        slot = place if place and place.kind == "slot" else None
        if old := load.trip:
            del self.bound_for[old.to][load]
            if old.after:
                del self._followers[old.after][load]
                if not self._followers[old.after]:
                    del self._followers[old.after]
            if slot:
                self._unwant(load, slot)
        load.trip = trip
        self._list_trip(load)
        if slot and trip:
            self._want(load, slot, trip)

    def send(self, load: Load, line: str | None) -> None:
        """Keep a place in a line for a tote on the conveyor."""
        if load.sent_to:
            del self.sent_to[load.sent_to][load]
        load.sent_to = line
        if line:
            self.sent_to[line][load] = None

    def has_room(self, line: Place) -> bool:
        return len(self.lines[line.name]) + len(self.sent_to[line.name]) < line.capacity

    def may_leave(self, trip: Trip) -> bool:
        """Whether the load that must come out first can no longer be overtaken."""
        first = self.loads.get(trip.after) if trip.after else None
        return first is None or not (first.tier or trip.to in self._unordered)

    def followers(self, load: Load) -> list[Load]:
        return list(self._followers.get(load.id, ()))

    def _list_trip(self, load: Load) -> None:
        if trip := load.trip:
            self.bound_for[trip.to][load] = None
            if trip.after:
                self._followers.setdefault(trip.after, {})[load] = None

    def _want(self, load: Load, slot: Place, trip: Trip) -> None:
        self._turn += 1
        entry = Wanted(trip.rank, self._turn, load, slot, trip)
        self.racks[slot.owner].tier[slot.tier].want(entry, self.may_leave(trip))

    def _unwant(self, load: Load, slot: Place) -> None:
        tier = self.racks[slot.owner].tier[slot.tier]
        tier.unwant(load)
        if slot.depth == 2 and self.riders:
            others = (x for x in self.pallet_of(load) if x is not load and x.location == slot.name)
            tier.buries[slot.lane] = any(other.trip for other in others)

    def _enter(self, load: Load, place: Place | None) -> None:
        if load.rides_on:
            self.riders.setdefault(load.rides_on, []).append(load)
            if place and place.kind == "slot" and load.trip:
                self._want(load, place, load.trip)
        elif place and place.kind == "slot":
            self.racks[place.owner].tier[place.tier].put(place, load)
            if load.trip:
                self._want(load, place, load.trip)
            return
        elif place:
            self.lines[place.name].append(load)
        if load.aisle:
            self.racks[load.aisle].count_claim(load, 1)

    def _leave(self, load: Load) -> None:
        if load.location:
            place = self.layout[load.location]
            if place.kind == "slot" and load.trip:
                self._unwant(load, place)
            if load.rides_on:
                self.riders[load.rides_on].remove(load)
                if not self.riders[load.rides_on]:
                    del self.riders[load.rides_on]
            elif place.kind == "slot":
                self.racks[place.owner].tier[place.tier].put(place, None)
                return
            else:
                self.lines[load.location].remove(load)
        if load.aisle:
            self.racks[load.aisle].count_claim(load, -1)


def _unlist(index: dict[Key, dict[str, Load]], key: Key, load: Load) -> None:
    del index[key][load.id]
    if not index[key]:
        del index[key]
