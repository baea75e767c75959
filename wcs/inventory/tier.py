"""One tier of a rack: what each slot holds, and which loads are wanted out."""

from bisect import insort
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcs.inventory.load import Load, Rank, Trip
from wcs.site.places import Place


class Wanted(NamedTuple):
    rank: Rank
    turn: int  # unique, so that entries compare without reaching the load
    load: Load
    place: Place
    trip: Trip


def of_top_priority(wanted: list[Wanted]) -> list[Wanted]:
    """Of entries that are in their order."""
    if wanted and wanted[-1].rank[0] != wanted[0].rank[0]:
        return [entry for entry in wanted if entry.rank[0] == wanted[0].rank[0]]
    return wanted


class Tier:
    def __init__(
        self, number: int, depth: int, open_depth: NDArray[np.int8], buries: NDArray[np.bool_]
    ) -> None:
        self.number = number
        self.depth = depth
        # By lane, as arrays for the compiled searches.
        self.open_depth = open_depth  # where the next load would go; 0 if the lane is closed
        self.buries = buries  # a load put there would hide one that is wanted
        self.front: list[Load | None] = [None] * len(open_depth)
        self.deep: list[Load | None] = [None] * len(open_depth)
        self.blocked: set[tuple[int, int]] = set()  # lane and depth: suspect or out of service
        self.occupied = 0
        self.free = len(open_depth) * depth  # empty slots that can be reached
        self.promised = 0  # to loads on their way to this tier, or on its carrier
        self.wanted: list[Wanted] = []  # most urgent first
        self.later: dict[Load, Wanted] = {}  # wanted, but after another load
        self._entries: dict[Load, Wanted] = {}

    @property
    def spare(self) -> int:
        """Slots left to promise. A two-deep tier keeps one back, or nothing could be dug out."""
        return self.free - self.promised - self.depth + 1

    def load_at(self, place: Place) -> Load | None:
        return (self.front if place.depth == 1 else self.deep)[place.lane]

    def blocker_of(self, place: Place) -> Load | None:
        return self.front[place.lane] if place.depth == 2 else None

    def is_blocked(self, place: Place) -> bool:
        return (place.lane, 1) in self.blocked or (place.lane, place.depth) in self.blocked

    def is_walled_in(self, place: Place) -> bool:
        """Behind a load that has nowhere to go."""
        return not self.free and self.blocker_of(place) is not None

    def can_reach(self, place: Place) -> bool:
        return not self.is_blocked(place) and not self.is_walled_in(place)

    def fetchable(self, limit: int) -> list[Wanted]:
        """The most urgent wanted loads that a carrier can get at, all of one priority."""
        if self.blocked or not self.free:
            found = list(islice((e for e in self.wanted if self.can_reach(e.place)), limit))
        else:
            found = self.wanted[:limit]
        return of_top_priority(found)

    def put(self, place: Place, load: Load | None) -> None:
        """Fill a slot, or with None empty it."""
        lane = place.lane
        before = self._room(lane)
        (self.front if place.depth == 1 else self.deep)[lane] = load
        self.occupied += 1 if load else -1
        self._measure(lane, before)

    def recount(self) -> None:
        """After `front` and `deep` have been filled directly."""
        rooms = list(map(self._room, range(len(self.front))))
        self.open_depth[:], self.free = rooms, sum(rooms)
        self.occupied = sum(map(bool, self.front + self.deep))

    def block(self, place: Place, blocked: bool) -> None:
        before = self._room(place.lane)
        (self.blocked.add if blocked else self.blocked.discard)((place.lane, place.depth))
        self._measure(place.lane, before)

    def want(self, entry: Wanted, now: bool) -> None:
        self._entries[entry.load] = entry
        if now:
            insort(self.wanted, entry)
        else:
            self.later[entry.load] = entry
        if entry.place.depth == 2:
            self.buries[entry.place.lane] = True

    def unwant(self, load: Load) -> None:
        entry = self._entries.pop(load)
        if self.later.pop(load, None) is None:
            self.wanted.remove(entry)
        if entry.place.depth == 2:
            self.buries[entry.place.lane] = False

    def _room(self, lane: int) -> int:
        """Empty slots that can be reached, which is also the depth of the next one to fill."""
        blocked = self.blocked
        if self.front[lane] or (blocked and (lane, 1) in blocked):
            return 0
        if self.depth == 1 or self.deep[lane] or (blocked and (lane, 2) in blocked):
            return 1
        return 2

    def _measure(self, lane: int, before: int) -> None:
        self.open_depth[lane] = room = self._room(lane)
        self.free += room - before
