"""An aisle's rack, and the room that it keeps for loads on their way."""

from bisect import bisect_left

import numpy as np

from wcs.inventory.load import Load
from wcs.inventory.tier import Tier
from wcs.site.aisles import Aisle


class Rack:
    def __init__(self, spec: Aisle) -> None:
        self.spec = spec
        self.slots = spec.slots
        self.shares = spec.shares
        self.riders = 0  # loads on the pallets of others
        shape = (spec.tiers + 1, 2 * spec.columns)
        self.open_depth = np.full(shape, spec.depth, np.int8)
        self.open_depth[0] = 0
        self.buries = np.zeros(shape, np.bool_)
        # Indexed by tier number. Entry 0 is no tier, and is left out of `tiers`.
        self.tier = [
            Tier(n, spec.depth, self.open_depth[n], self.buries[n]) for n in range(shape[0])
        ]
        self.tiers = self.tier[1:]
        # A size is an index into the distinct tier heights. A load fits its own size and above.
        self._heights = sorted(set(spec.heights[1:]))
        self._size = [bisect_left(self._heights, height) for height in spec.heights]
        self._tallest = max(reversed(self.tiers), key=lambda tier: self._size[tier.number])
        self._claims = [0] * (len(self._heights) + 1)  # by size: loads with no tier chosen yet

    @property
    def occupied(self) -> int:
        return sum([tier.occupied for tier in self.tiers])

    @property
    def claimed(self) -> int:
        """Loads on their way here whose tier is still to be chosen."""
        return sum(self._claims)

    @property
    def free_shares(self) -> int:
        """Room in empty slots and on pallets, beyond what is promised."""
        pallets = sum([tier.occupied + tier.promised for tier in self.tiers])
        empty = sum([max(0, tier.spare) for tier in self.tiers])
        return self.shares * (pallets + empty) - pallets - self.riders - self.claimed

    def size_of(self, height: float | None) -> int:
        return bisect_left(self._heights, height) if height else 0

    def takes(self, height: float | None) -> bool:
        return self.size_of(height) < len(self._heights)

    def has_room(self, height: float | None) -> bool:
        """Whether one more load fits, beside all that have been promised room."""
        size = self.size_of(height)
        if self.shares > 1:
            return size == 0 and self.free_shares > 0
        # Each store asks every aisle, and one roomy tier of the greatest height settles it.
        if size < len(self._heights) and self._tallest.spare > sum(self._claims):
            return True
        return size < len(self._heights) and all(self._slack(s) > 0 for s in range(size + 1))

    def tiers_for(self, load: Load) -> list[Tier]:
        """Where a load may go without taking the room that a taller one was promised."""
        size = ceiling = self.size_of(load.height)
        if len(self._heights) == 1 and size == 0:
            fitting = tiers = self.tiers
        else:
            while ceiling + 1 < len(self._heights) and self._slack(ceiling + 1) > 0:
                ceiling += 1
            fitting = [tier for tier in self.tiers if self._size[tier.number] >= size]
            tiers = [tier for tier in fitting if self._size[tier.number] <= ceiling]
        kept = self.spec.depth - 1
        # Blocked slots or a brim-full opening stock can leave less room than was promised.
        return [tier for tier in tiers if tier.free - tier.promised > kept] or [
            tier for tier in fitting if tier.free > tier.promised
        ]

    def count_claim(self, load: Load, change: int) -> None:
        if load.rides_on:
            self.riders += change
        elif load.tier:
            self.tier[load.tier].promised += change
        else:
            self._claims[self.size_of(load.height)] += change

    def _slack(self, size: int) -> int:
        """Room of this size and above, less the claims that need it (Hall's condition)."""
        room = 0
        for tier in self.tiers:
            if self._size[tier.number] >= size and (spare := tier.spare) > 0:
                room += spare
        return room - sum(self._claims[size:])
