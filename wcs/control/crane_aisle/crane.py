"""A crane: put down what it holds, or take the next store or retrieval."""

import numpy as np
from numpy.typing import NDArray

from wcs.control.devices.carrier import RackCarrier
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.inventory.tier import Wanted
from wcs.policies.lanes import open_lanes
from wcs.policies.views import CraneAisleView
from wcs.protocol.devices import LINE_EMPTY, NO_ROOM, Fault, State
from wcs.site.places import Place


class Crane(RackCarrier):
    decision = "crane_job"
    healable = RackCarrier.healable | {LINE_EMPTY, NO_ROOM}

    def __init__(
        self, floor: Floor, aisle: CraneAisleView, infeed: Infeed, outfeed: Outfeed
    ) -> None:
        super().__init__(floor, f"{aisle.id}.crane")
        self.aisle, self.infeed, self.outfeed = aisle, infeed, outfeed

    def travel_s(self, place: Place) -> float:
        return self.aisle.travel_s(self.place.tier, self.place.column, place.tier, place.column)

    def handling_s(self, place: Place) -> float:
        return self.aisle.handling_s[place.depth]

    def decide(self) -> None:
        self.aisle.tier, self.aisle.column = self.place.tier, self.place.column
        if not self.loads:
            self._take_job()
        elif not self.is_leaving(self.loads[0]):
            self._put_away(self.loads[0])
        elif self.outfeed.has_room():
            self.go("drop", self.outfeed.line, self.loads[0])
        else:
            self.wait = self.outfeed.why_full()

    def _take_job(self) -> None:
        aisle, pallet, wanted = self.aisle, self._arrival(), self._wanted()
        if wanted and not self.outfeed.has_room():
            wanted, self.wait = [], self.outfeed.why_full()
        if not wanted and not pallet:
            self._use_idle_time()
            return
        job = self.must_fetch(wanted)
        job = job or self.floor.strategy.sequencing.crane(aisle, pallet is not None, wanted)
        aisle.stored_last = job is None
        aisle.count_job()
        if job:
            self.fetch(job.place)
        elif pallet:
            self._store(pallet)

    def _arrival(self) -> Load | None:
        """The load that could be stored now."""
        return self.infeed.first()

    def _wanted(self) -> list[Wanted]:
        return self.aisle.fetchable()

    def _store(self, load: Load) -> None:
        self.digging = None
        self.go("pick", self.infeed.line, load)

    def _use_idle_time(self) -> None:
        dig_ahead, closed = self.floor.strategy.sequencing.dig_ahead, self.aisle.closed_tiers
        for tier in self.aisle.rack.tiers:
            if tier.later and tier.number not in closed and (entry := dig_ahead(tier)):
                self.fetch(entry.place)
                return

    def _put_away(self, pallet: Load) -> None:
        floor, aisle, own_tier = self.floor, self.aisle, pallet.tier
        floor.claim(pallet, aisle.id)
        tiers = [t for t in aisle.rack.tiers_for(pallet) if t.number not in aisle.closed_tiers]
        dug = (self.digging.tier, self.digging.lane) if self.digging else None
        if dug:
            tiers.append(aisle.rack.tier[dug[0]])  # its own tier keeps a slot for just this
        allowed = open_lanes(aisle, tiers, dug)
        if not allowed.any() and not (allowed := open_lanes(aisle, tiers, None)).any():
            floor.claim(pallet, aisle.id, own_tier)
            self.no_slot_for(pallet)
            return
        tier, lane = self._lane_for(pallet, allowed, dug is not None)
        floor.claim(pallet, aisle.id, tier)
        aisle.stored_last = True  # after a blocker, too, a dual cycle goes on with its retrieval
        self.put_away(pallet, aisle.rack.tier[tier], lane)

    def _lane_for(self, pallet: Load, allowed: NDArray[np.bool_], digging: bool) -> tuple[int, int]:
        return self.floor.strategy.storage.pallet_slot(self.aisle, allowed, pallet, digging)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        super().finish(step, state, happened)
        if happened and step.location == self.infeed.line.name:
            self.infeed.taken(step.load)
        elif happened and step.location == self.outfeed.line.name:
            self.outfeed.filled()

    def heal(self, step: Step, fault: Fault) -> None:
        super().heal(step, fault)
        if step.location == self.infeed.line.name:
            self.infeed.distrust()
        elif step.location == self.outfeed.line.name:
            self.outfeed.room = 0
