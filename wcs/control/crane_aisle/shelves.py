"""A mixing aisle's rack, as the policies for shared pallets see it."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from wcs.control.floor import Floor
from wcs.inventory.load import Load
from wcs.policies import mixing
from wcs.policies.mixing import CLOSED, NO_SLOT, REPLAN, UNASKED, Counts
from wcs.policies.views import CraneAisleView
from wcs.site.aisles import Mixing
from wcs.site.places import Place, slot_name


class Shelves:
    def __init__(self, floor: Floor, aisle: CraneAisleView, spec: Mixing) -> None:
        self.floor, self.aisle, self.spec = floor, aisle, spec
        handling_s = np.array(aisle.handling_s[1 : aisle.spec.depth + 1]) + aisle.handling_s[0]
        handling_s[1:] += aisle.dig_s / 2
        trips_s = np.add.outer(2 * aisle.home_times[1:], handling_s)
        nearest_first = np.argsort(trips_s, axis=None, kind="stable")
        self._trip_s = trips_s.ravel()[nearest_first]
        self._number = np.argsort(nearest_first).reshape(trips_s.shape)
        tier, self._lane, depth = np.unravel_index(nearest_first, trips_s.shape)
        self._tier, self._depth = tier + 1, depth + 1
        self._held: Counts = np.zeros(len(nearest_first), np.int64)
        self._slowest, self._rent = np.ones(len(nearest_first)), np.zeros(len(nearest_first))
        self._changed: dict[Place, None] = {}
        self._changes = 0  # since the last plan
        self._copies: Counter[str | None] = Counter()  # loads of each SKU that it has ever held
        self._homes: dict[str | None, tuple[int, bool]] = {}  # and whether they are shared
        self._plan(Load(""))
        self._choose(self._held, Load(""))  # so that nothing is compiled while a crane waits

    def changed(self, slot: Place) -> None:
        self._changed[slot] = None

    def place_for(self, load: Load, lanes: NDArray[np.bool_], may_merge: bool) -> Place | None:
        """An empty slot in one of `lanes`, or that of a pallet which the crane can get at."""
        self._catch_up(load)
        rack, at = self.aisle.rack, (self._tier, self._lane)
        held = np.where(self._held > 0, self._held if may_merge else CLOSED, CLOSED)
        held[lanes[at] & (rack.open_depth[at] == self._depth)] = 0
        last_resort = None
        while (number := self._choose(held, load)) != NO_SLOT:
            slot = self._slot(number)
            if not held[number]:
                return slot
            if self.can_reach(slot):
                # One that is about to leave, or on hold, is better left alone.
                if all(not x.reserved and self.floor.is_usable(x) for x in self._pallet(slot)):
                    return slot
                last_resort = last_resort or slot
            held[number] = CLOSED
        return last_resort

    def can_reach(self, slot: Place) -> bool:
        aisle = self.aisle
        return slot.tier not in aisle.closed_tiers and aisle.rack.tier[slot.tier].can_reach(slot)

    def _choose(self, held: Counts, load: Load) -> int:
        spec = self.spec
        if spec.storage == "nearest":
            return mixing.nearest_slot(held, spec.shares)
        if spec.storage == "dedicated":
            home, shared = self._homes.get(load.sku, (min(len(self._homes), len(held) - 1), False))
            return mixing.dedicated_slot(held, spec.shares, home, shared)
        rate, trip_s = self._rate(load.sku), self._trip_s
        return mixing.cheapest_slot(
            held, spec.shares, self._slowest, rate, trip_s, self._rent, spec.handling
        )

    def _catch_up(self, arriving: Load) -> None:
        for slot in self._changed:
            self._measure(slot)
        self._changes += len(self._changed)
        self._changed.clear()
        if self._changes * REPLAN >= 2 * self.aisle.rack.occupied:  # a stay makes two changes
            self._plan(arriving)

    def _plan(self, arriving: Load) -> None:
        """It reads the whole rack, but ever less often as that grows."""
        inventory, spec = self.floor.inventory, self.spec
        hosts = [x for tier in self.aisle.rack.tiers for x in (*tier.front, *tier.deep) if x]
        stock = Counter(x.sku for host in (arriving, *hosts) for x in inventory.pallet_of(host))
        away = [sku for sku in self._copies if sku in self.floor.view.demand.skus]
        self._copies, self._changes = stock | Counter[str | None](away), 0
        for host in hosts:
            self._measure(self.floor.layout[host.location or ""])
        skus, loads = list(self._copies.elements()), stock.total()
        rates = np.array([self._rate(sku) for sku in skus])
        if spec.storage == "adaptive":
            self._rent = mixing.rents(self._trip_s, rates, loads, spec.shares, spec.handling)
        elif spec.storage == "dedicated":
            homes = mixing.dedicate(rates, len(self._held), spec.shares, loads / len(skus), False)
            shared = np.bincount(homes) > 1
            farthest_first = sorted(zip(homes.tolist(), skus, strict=True), key=lambda x: -x[0])
            self._homes = {sku: (home, bool(shared[home])) for home, sku in farthest_first}

    def _measure(self, slot: Place) -> None:
        number, pallet = self._number[slot.tier - 1, slot.lane, slot.depth - 1], self._pallet(slot)
        self._held[number] = len(pallet)
        self._slowest[number] = min([self._rate(load.sku) for load in pallet], default=1.0)

    def _rate(self, sku: str | None) -> float:
        return (self.floor.view.demand.requests(sku or "") + UNASKED) / max(1, self._copies[sku])

    def _pallet(self, slot: Place) -> list[Load]:
        host = self.aisle.rack.tier[slot.tier].load_at(slot)
        return self.floor.inventory.pallet_of(host) if host else []

    def _slot(self, number: int) -> Place:
        tier, lane, depth = self._tier[number], self._lane[number], self._depth[number]
        return self.floor.layout[slot_name(self.aisle.id, int(tier), int(lane), int(depth))]
