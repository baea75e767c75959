"""Where each tote on the conveyor goes.

No tote enters the loop before a place is kept for it where it leaves, so the loop always drains.
"""

from wcs.control import corrections
from wcs.control.aisle import Aisle, infeeds_full, open_for
from wcs.control.conveyor.merge import Induction, Merge
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.inventory.load import Load
from wcs.site.conveyor import EXIT, LOOP, SPUR
from wcs.site.conveyor import Conveyor as Spec
from wcs.site.places import Place

LAPS_BEFORE_MISSING = 3


class Conveyor:
    def __init__(self, floor: Floor, spec: Spec, aisles: dict[str, Aisle]) -> None:
        self.floor, self.spec = floor, spec
        self.aisles = {name: aisles[name] for name in spec.aisles}
        self.loop = floor.inventory.lines[LOOP]
        self.induction = Induction(floor, "conveyor.infeed", self._route, spec.handling)
        self.devices: list[Merge] = [self.induction] + [
            Merge(floor, device.id, self._route, spec.handling)
            for device in floor.layout.devices.values()
            if device.kind == "merge"
        ]
        self._merge_at = {merge.line.name: merge for merge in self.devices}
        self._waiting: dict[Merge, None] = {}
        floor.equipment[spec.id] = self
        floor.on_review.append(self._wake_waiting)
        floor.watches.append(self.watch)
        for merge in self.devices:
            floor.watchers[merge.line.name] += [merge.turn, self._wake_waiting]
        for aisle in self.aisles.values():
            aisle.entrance = self.induction
            aisle.counted_at = [station.id for station in floor.site.stations]
            aisle.destinations = [EXIT, *aisle.counted_at]
            aisle.outlet = self._merge_at[aisle.outfeed.line.name]
            floor.watchers[aisle.infeed.line.name].append(self._wake_waiting)

    def changed(self, place: Place) -> None:
        if place.kind == "loop":
            self.floor.woken[self._wake_waiting] = None

    def review(self) -> None:
        for merge in self.devices:
            merge.refresh()
            merge.wake()

    def _wake_waiting(self) -> None:
        waiting, self._waiting = self._waiting, {}
        for merge in waiting:
            merge.wake()

    def _route(self, merge: Merge, tote: Load) -> Place | Wait:
        floor, trip = self.floor, tote.trip
        if merge.line.name == SPUR:
            return floor.layout[EXIT]
        if trip and floor.queues.get(trip.to) is merge.line:
            if trip.returns:
                return floor.equipment[trip.to].why(tote, merge.line)
            return floor.layout[trip.to]
        self._waiting[merge] = None
        if not self._loop_has_room():
            return Wait("conveyor_full", "The conveyor loop is full.")
        to = floor.queues.get(trip.to, floor.layout[SPUR]) if trip else self._way_home(tote)
        if isinstance(to, Place) and not floor.inventory.has_room(to):
            return Wait("line_full", f"{to.name} is full. {self._merge_at[to.name].why().detail}")
        return to

    def _loop_has_room(self) -> bool:
        room = self.spec.capacity - len(self.loop)
        return room > len(self.devices) or room > sum(bool(m.record.step) for m in self.devices)

    def _way_home(self, tote: Load) -> Place | Wait:
        floor = self.floor
        if not (aisles := open_for(self.aisles.values(), tote)):
            return infeeds_full(tote)
        chosen = floor.strategy.storage.aisle(aisles, tote)
        floor.claim(tote, chosen.id)
        return self.aisles[chosen.id].infeed.line

    def watch(self) -> None:
        """Give up on a tote that should long have come to a line that is being watched."""
        floor, spec = self.floor, self.spec
        lap_s = spec.length / spec.speed
        patience_s = LAPS_BEFORE_MISSING * lap_s + floor.wall_s(2 * floor.site.timing.silence)
        floor.at(floor.now_s + floor.wall_s(floor.site.timing.silence), self.watch, wall=True)
        for tote in list(self.loop):
            line = tote.sent_to or SPUR
            reader = self._merge_at.get(line) or self.aisles[floor.layout[line].owner].infeed
            since_s = max(tote.moved_s, reader.open_since_s, reader.counted_from_s)
            if reader.usable and reader.state_s - since_s > patience_s:
                corrections.lost(floor, tote, reader.id, f"{tote.id} never came to {line}.")

    def why(self, load: Load, place: Place) -> Wait:
        if place.kind == "loop":
            return Wait("on_conveyor", f"{load.id} is on the conveyor, bound for {load.sent_to}.")
        merge = self._merge_at[place.name]
        return merge.why_not_first() or merge.why()
