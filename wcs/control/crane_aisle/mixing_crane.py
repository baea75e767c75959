"""The crane of a mixing aisle: it also takes pallets to the station, and back into the rack."""

import heapq
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from wcs.control.crane_aisle.crane import Crane
from wcs.control.crane_aisle.mixer import Mixer
from wcs.control.crane_aisle.shelves import Shelves
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.inventory.tier import Wanted, of_top_priority
from wcs.policies.lanes import open_lanes
from wcs.policies.views import WINDOW, CraneAisleView
from wcs.protocol.devices import Fault, Op, State
from wcs.site.aisles import Mixing
from wcs.site.places import MISSING, Place


class MixingCrane(Crane):
    """It never waits for the station with a pallet on board, as only it can clear the station."""

    def __init__(
        self, floor: Floor, aisle: CraneAisleView, infeed: Infeed, outfeed: Outfeed, spec: Mixing
    ) -> None:
        super().__init__(floor, aisle, infeed, outfeed)
        self.mixer = Mixer(floor, spec, self, infeed, outfeed)
        self.shelves = Shelves(floor, aisle, spec)
        self.stuck: Wait | None = None  # why the first load at the infeed has nowhere to go
        self._came_from: Place | None = None  # the slot of the pallet that is out to be mixed

    def decide(self) -> None:
        mixer, pallet = self.mixer, self.loads[0] if self.loads else None
        if pallet is None:
            if self._clear_station():
                return
        elif mixer.work_on(pallet) and not mixer.pallets and not mixer.down:
            if mixer.is_free:
                self._came_from = self.place if self.place.depth else None
                self.go("drop", mixer.table, pallet)
            else:
                self.wait = mixer.why()
            return
        elif self.is_leaving(pallet) and self.outfeed.room == 1 and mixer.record.step:
            self.wait = mixer.why()  # a split may take that last place
            return
        super().decide()

    def go(self, op: Op, place: Place, load: Load | None = None) -> float:
        self.floor.alarms.end("no_room", self.id)  # a pallet with no slot may since be wanted
        return super().go(op, place, load)

    def _clear_station(self) -> bool:
        """A load that has just been dug out goes first, or this pallet could bury it again."""
        mixer, dug = self.mixer, self.digging
        if not mixer.pallets or not mixer.is_at_rest or mixer.work_on(mixer.pallets[0]):
            return False
        if dug and self.outfeed.has_room() and any(e.place is dug for e in self._wanted()):
            self.fetch(dug)
        else:
            self.digging = None
            self.go("pick", mixer.table, mixer.pallets[0])
        return True

    def is_leaving(self, load: Load) -> bool:
        return load.id not in self.floor.inventory.riders and super().is_leaving(load)

    def could_put_back(self) -> bool:
        step = self.record.step
        return super().could_put_back() or (step and step.location) == self.mixer.table.name

    def _wanted(self) -> list[Wanted]:
        """While the station is taken, only loads that have a pallet to themselves."""
        if self.mixer.is_free:
            return super()._wanted()
        riders, found = self.floor.inventory.riders, list[Wanted]()
        for tier in self.aisle.rack.tiers:
            alone = (e for e in tier.wanted if not e.load.rides_on and e.load.id not in riders)
            found += islice((e for e in alone if self.shelves.can_reach(e.place)), WINDOW)
        return of_top_priority(heapq.nsmallest(WINDOW, found))

    def _take_job(self) -> None:
        """A merge that has begun with digging goes on, or the pallet could be buried again."""
        dug, first = self.digging, self._arrival()
        slot = self._host_slot(first) if first else None
        if slot and slot is dug and self.mixer.is_free:
            self.fetch(slot)
        else:
            super()._take_job()

    def _arrival(self) -> Load | None:
        floor, mixer, load = self.floor, self.mixer, self.infeed.first()
        self.stuck = None
        if load and load.id in floor.in_hand:
            load = None
        elif load and mixer.pallets and load.joins == mixer.pallets[0].id:
            load, self.stuck = None, mixer.why()
        elif load and (slot := self._place_for(load)) is None:
            self.stuck, load = self._why_no_place(load), None
        elif load and slot and self._load_in(slot) and not mixer.is_free:
            load, self.stuck = None, mixer.why()
        if load or not self.stuck or self.stuck.reason != "no_room":
            floor.alarms.end("no_room", mixer.id)
        return load

    def _why_no_place(self, load: Load) -> Wait:
        if not self.mixer.is_free:
            return self.mixer.why()
        alarm = self.floor.alarms.get(f"no_room:{self.mixer.id}")
        if alarm and alarm.load != load.id:
            self.floor.alarms.end("no_room", self.mixer.id)
        detail = f"No open slot takes {load.id}, and no pallet in reach has a free share."
        self.floor.alarms.sound("no_room", self.mixer.id, detail, device=self.id, load=load.id)
        return Wait("no_room", detail)

    def _place_for(self, load: Load) -> Place | None:
        if slot := self._host_slot(load):
            return slot
        aisle = self.aisle
        tiers = [t for t in aisle.rack.tiers if t.spare > 0 and t.number not in aisle.closed_tiers]
        may_merge = not self.mixer.down and load.id not in self.floor.inventory.riders
        return self.shelves.place_for(load, open_lanes(aisle, tiers, None), may_merge)

    def _host_slot(self, load: Load) -> Place | None:
        """That of the pallet that it was to join, if it still can."""
        host = self.floor.inventory.loads.get(load.joins or "")
        if host is None or host.rides_on or self.mixer.down or self.mixer.work_on(host) is not load:
            return None
        slot = self.floor.layout[host.location or MISSING]
        ours = slot.kind == "slot" and slot.owner == self.aisle.id
        return slot if ours and self.shelves.can_reach(slot) else None

    def _load_in(self, slot: Place) -> Load | None:
        return self.aisle.rack.tier[slot.tier].load_at(slot)

    def _store(self, load: Load) -> None:
        slot = self._place_for(load)
        host = self._load_in(slot) if slot else None
        load.joins = host.id if host else None
        self.floor.keep(load)
        if slot and host:
            self.fetch(slot)
        else:
            super()._store(load)

    def _lane_for(self, pallet: Load, allowed: NDArray[np.bool_], digging: bool) -> tuple[int, int]:
        if digging:
            return super()._lane_for(pallet, allowed, digging)
        slot = self._came_from if self.place is self.mixer.table else None
        if not (slot and allowed[slot.tier, slot.lane]):
            slot = self.shelves.place_for(pallet, allowed, may_merge=False)
        assert slot is not None
        return slot.tier, slot.lane

    def finish(self, step: Step, state: State, happened: bool) -> None:
        super().finish(step, state, happened)
        self.mixer.wake()

    def heal(self, step: Step, fault: Fault) -> None:
        super().heal(step, fault)
        if step.location == self.mixer.table.name:
            self.mixer.seen = None  # until its next report
