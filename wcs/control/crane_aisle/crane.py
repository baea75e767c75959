"""A crane: put down what it holds, or take the next store or retrieval."""

import heapq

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

WINDOW = 16  # the most urgent retrievals that a policy is offered


class Crane(RackCarrier):
    decision = "crane_job"
    healable = RackCarrier.healable | {LINE_EMPTY, NO_ROOM}

    def __init__(
        self, floor: Floor, aisle: CraneAisleView, infeed: Infeed, outfeed: Outfeed
    ) -> None:
        super().__init__(floor, f"{aisle.id}.crane")
        self.aisle, self.infeed, self.outfeed = aisle, infeed, outfeed
        self.closed_tiers: set[int] = set()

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
        aisle, pallet, wanted = self.aisle, self.infeed.first(), self._wanted()
        if wanted and not self.outfeed.has_room():
            wanted, self.wait = [], self.outfeed.why_full()
        if not wanted and not pallet:
            return
        job = next((entry for entry in wanted if entry.place is self.digging), None)
        job = job or self.floor.strategy.sequencing.crane(aisle, pallet is not None, wanted)
        aisle.stored_last = job is None
        if job:
            self.fetch(job.place)
        else:
            self.digging = None
            self.go("pick", self.infeed.line, pallet)

    def _wanted(self) -> list[Wanted]:
        tiers = [t for t in self.aisle.rack.tiers if t.wanted and t.number not in self.closed_tiers]
        wanted = heapq.nsmallest(WINDOW, [e for tier in tiers for e in tier.fetchable(WINDOW)])
        return [entry for entry in wanted if entry.rank[0] == wanted[0].rank[0]]

    def _put_away(self, pallet: Load) -> None:
        floor, aisle, own_tier = self.floor, self.aisle, pallet.tier
        floor.claim(pallet, aisle.id)
        tiers = [t for t in aisle.rack.tiers_for(pallet) if t.number not in self.closed_tiers]
        dug = (self.digging.tier, self.digging.lane) if self.digging else None
        if dug:
            tiers.append(aisle.rack.tier[dug[0]])  # its own tier keeps a slot for just this
        allowed = open_lanes(aisle, tiers, dug)
        if not allowed.any() and not (allowed := open_lanes(aisle, tiers, None)).any():
            floor.claim(pallet, aisle.id, own_tier)
            self.no_slot_for(pallet)
            return
        floor.alarms.end("no_room", self.id)
        tier, lane = floor.strategy.storage.pallet_slot(aisle, allowed, pallet, dug is not None)
        floor.claim(pallet, aisle.id, tier)
        self.go("drop", self.slot(tier, lane, aisle.rack.open_depth[tier, lane]), pallet)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        super().finish(step, state, happened)
        if happened and step.location == self.infeed.line.name:
            self.infeed.taken(step.load)

    def heal(self, step: Step, fault: Fault) -> None:
        super().heal(step, fault)
        if step.location == self.infeed.line.name:
            self.infeed.distrust()
        elif step.location == self.outfeed.line.name:
            self.outfeed.room = 0
