"""The rail vehicle. It picks up a pallet only when there is a place to put it down."""

from wcs.control import corrections
from wcs.control.aisle import Aisle, infeeds_full, open_for
from wcs.control.devices.carrier import Carrier
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.errors import Wait
from wcs.control.floor import Decision, Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.policies.replenishment import RailJob
from wcs.policies.views import AisleView
from wcs.protocol.devices import LINE_EMPTY, NO_ROOM, WRONG_LOAD, Fault, State
from wcs.site.places import Place
from wcs.site.rail import DOCK_IN, DOCK_OUT, Rail


class Vehicle(Carrier):
    decision = "rail_job"
    healable = Carrier.healable | {LINE_EMPTY, NO_ROOM, WRONG_LOAD}

    def __init__(
        self, floor: Floor, spec: Rail, aisles: dict[str, Aisle], infeed: Infeed, outfeed: Outfeed
    ) -> None:
        super().__init__(floor, "rail.vehicle")
        self.drive, self.aisles, self.infeed, self.outfeed = spec.vehicle, aisles, infeed, outfeed
        self.positions = spec.positions(floor.site.decant_stations)
        if self.place.name not in self.positions:  # the site file has lost that stop
            self.place = infeed.line
        self.on_failure: Decision = lambda: None  # a step has come to nothing
        sources = [f"{name}.out" for name in aisles]
        sources += [station.pallet_queue for station in floor.site.decant_stations]
        self._sources = [floor.inventory.lines[name] for name in sources]

    def travel_s(self, place: Place) -> float:
        here = self.positions[self.place.name]
        return self.drive.travel_s(abs(self.positions[place.name] - here))

    def handling_s(self, place: Place) -> float:
        return self.drive.handling

    def can_stand_at(self, place: Place) -> bool:
        return place.name in self.positions

    def decide(self) -> None:
        if not self.loads:
            self._take_job()
        elif wait := self._obstacle(pallet := self.loads[0]):
            self.wait = wait
        else:
            self.go("drop", self._destination(pallet), pallet)

    def _take_job(self) -> None:
        floor, jobs = self.floor, []
        for pallet in [*(line[0] for line in self._sources if line), self.infeed.first()]:
            if pallet is None or pallet.id in floor.in_hand:
                continue
            if pallet.trip and pallet.trip.to == pallet.location:
                continue  # its station is not done with it
            if wait := self._obstacle(pallet):
                self.wait = wait
                continue
            place = floor.layout[pallet.location or ""]
            jobs.append(RailJob(pallet, place, self.travel_s(place), floor.now_s - pallet.moved_s))
        if jobs:
            top = max([job.priority for job in jobs])
            job = floor.strategy.replenishment.rail_job([j for j in jobs if j.priority == top])
            self.wait = None
            self.go("pick", job.place, job.pallet)

    def _open_for(self, pallet: Load) -> list[AisleView]:
        return open_for((a for a in self.aisles.values() if not a.infeed.looks_full), pallet)

    def _obstacle(self, pallet: Load) -> Wait | None:
        if pallet.trip is None:
            return None if self._open_for(pallet) else infeeds_full(pallet)
        if (line := self.floor.queues.get(pallet.trip.to)) is None:
            return None if self.outfeed.has_room() else self.outfeed.why_full()
        if self.floor.inventory.has_room(line):
            return None
        return Wait("line_full", f"{line.name} is full.")

    def _destination(self, pallet: Load) -> Place:
        floor = self.floor
        if pallet.trip:
            return floor.queues.get(pallet.trip.to, self.outfeed.line)
        chosen = floor.strategy.storage.aisle(self._open_for(pallet), pallet)
        floor.claim(pallet, chosen.id)
        return self.aisles[chosen.id].infeed.line

    def finish(self, step: Step, state: State, happened: bool) -> None:
        super().finish(step, state, happened)
        if not happened:
            self.on_failure()
            self.floor.woken.pop(self.turn, None)  # a pallet that is recalled is not tried again
            self.wake()
        elif step.location == DOCK_IN:
            self.infeed.taken(step.load)
        elif step.location == DOCK_OUT:
            self.outfeed.filled()

    def heal(self, step: Step, fault: Fault) -> None:
        pallet = self.floor.inventory.loads.get(step.load or "")
        if step.location == DOCK_IN:
            self.infeed.distrust()
        elif step.location == DOCK_OUT:
            self.outfeed.room = 0
        elif fault.code == LINE_EMPTY and pallet:
            corrections.lost(self.floor, pallet, self.id, f"{pallet.id} is not at {step.location}.")
