"""The storage lift and the retrieval lift. A tour fills the platform, then empties it."""

from wcs.control.devices.carrier import Carrier
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.policies.views import ShuttleAisleView, TierView
from wcs.protocol.devices import LINE_EMPTY, NO_ROOM, WRONG_LOAD, Fault, State
from wcs.site.places import Place


class ToteLift(Carrier):
    def __init__(self, floor: Floor, aisle: ShuttleAisleView, kind: str, buffer: str) -> None:
        super().__init__(floor, f"{aisle.id}.{kind}")
        self.aisle = aisle
        self.capacity = aisle.spec.tote_lift.capacity
        self._handling_s = aisle.spec.tote_lift.handling
        self.buffers = {
            tier.number: floor.layout[f"{aisle.id}.{tier.number}.{buffer}"] for tier in aisle.tiers
        }

    def travel_s(self, place: Place) -> float:
        return self.aisle.lift_s[self.place.tier][place.tier]

    def handling_s(self, place: Place) -> float:
        return self._handling_s


class StorageLift(ToteLift):
    decision = "storage_tier"
    healable = Carrier.healable | {LINE_EMPTY, WRONG_LOAD}

    def __init__(self, floor: Floor, aisle: ShuttleAisleView, infeed: Infeed) -> None:
        super().__init__(floor, aisle, "storage-lift", "in")
        self.infeed = infeed

    def decide(self) -> None:
        loads = self.loads
        loading = not loads or (len(loads) < self.capacity and self._is_at_the_foot)
        if loading and (tote := self._next()):
            self.go("pick", self.floor.layout[tote.location or ""], tote)
            self.aisle.count_job()
        elif loads:
            self._deliver(loads[0])
        elif self.floor.strategy.lifts.anticipate and self.place.tier != 1:
            self.go("move", self.infeed.line)

    @property
    def _is_at_the_foot(self) -> bool:
        return self.place is self.infeed.line

    def _next(self) -> Load | None:
        return self.infeed.first()

    def _deliver(self, tote: Load) -> None:
        floor, aisle = self.floor, self.aisle
        if tote.tier or tote.aisle != aisle.id:
            floor.claim(tote, aisle.id)
        fitting = [aisle.tier[tier.number] for tier in aisle.rack.tiers_for(tote)]
        room = aisle.spec.buffer_capacity
        if not (tiers := [t for t in fitting if t.reachable and len(t.inbound) < room]):
            self._stand(tote, fitting)
            return
        floor.alarms.end("no_room", self.id)
        aisle.tour_begins = self.place is self.infeed.line
        tier = floor.strategy.storage.tier(aisle, tiers, self.place.tier, self.loads)
        floor.claim(tote, aisle.id, tier.number)
        tier.coming, tier.coming_s = tote, self.go("drop", self.buffers[tier.number], tote)

    def _stand(self, tote: Load, fitting: list[TierView]) -> None:
        if any(tier.reachable for tier in fitting):
            self.wait = Wait("inbound_full", f"The inbound buffers that suit {tote.id} are full.")
        else:
            self.no_slot_for(tote)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        super().finish(step, state, happened)
        if step.op == "pick" and happened:
            self.infeed.taken(step.load)
        elif step.op == "drop" and (place := self.floor.layout.find(step.location)):
            self.aisle.tier[place.tier].coming = None

    def heal(self, step: Step, fault: Fault) -> None:
        self.infeed.distrust()


class RetrievalLift(ToteLift):
    decision = "lift_tour"
    healable = Carrier.healable | {NO_ROOM}

    def __init__(self, floor: Floor, aisle: ShuttleAisleView, outfeed: Outfeed) -> None:
        super().__init__(floor, aisle, "retrieval-lift", "out")
        self.outfeed = outfeed

    @property
    def is_flowing(self) -> bool:
        return not self.down and self.wait is None

    @property
    def is_unloading(self) -> bool:
        return self.place is self.outfeed.line

    def decide(self) -> None:
        loads, aisle = self.loads, self.aisle
        loading = not loads or (len(loads) < self.capacity and not self.is_unloading)
        if loading and (tiers := self._ready_tiers()):
            tier = self.floor.strategy.lifts.pickup(aisle, tiers, self.place.tier, loads)
            self.go("pick", self.buffers[tier.number], tier.outbound[0])
            aisle.count_job()
        elif loads:
            self.set_down(loads[0])
        elif self.floor.strategy.lifts.anticipate:
            self._meet_the_next()

    def set_down(self, tote: Load) -> None:
        if self.outfeed.has_room():
            self.go("drop", self.outfeed.line, tote)
        else:
            self.wait = self.outfeed.why_full()

    def expect(self) -> None:
        """A shuttle has begun to bring a tote."""
        if self.floor.strategy.lifts.anticipate:
            self.wake()

    def _meet_the_next(self) -> None:
        now_s = self.floor.now_s
        coming = [(t.leaving_s, t.number) for t in self.aisle.tiers if t.leaving_s > now_s]
        if coming and (tier := min(coming)[1]) != self.place.tier:
            self.go("move", self.buffers[tier])

    def _ready_tiers(self) -> list[TierView]:
        """Those whose first tote may go, with the highest priority in their buffers."""
        tiers = [tier for tier in self.aisle.tiers if tier.outbound]
        if len(tiers) < 2:
            return tiers
        tiers = [tier for tier in tiers if self._may_go(tier.outbound[0])] or tiers
        priorities = [max([tote.priority for tote in tier.outbound]) for tier in tiers]
        top = max(priorities)
        return [tier for tier, priority in zip(tiers, priorities, strict=True) if priority == top]

    def _may_go(self, tote: Load) -> bool:
        if tote.trip is None or tote.trip.after is None:
            return True
        first = self.floor.inventory.loads.get(tote.trip.after)
        return not (
            first and first.location and self.floor.layout[first.location].kind == "outbound"
        )

    def finish(self, step: Step, state: State, happened: bool) -> None:
        super().finish(step, state, happened)
        if happened and step.op == "drop" and step.location == self.outfeed.line.name:
            self.outfeed.filled()

    def heal(self, step: Step, fault: Fault) -> None:
        self.outfeed.room = 0
