"""A shuttle: put down what it holds, or change tier, or take the next job on its own."""

from collections.abc import Callable
from typing import Protocol

from wcs.control.devices.carrier import RackCarrier
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.inventory.load import Load
from wcs.inventory.tier import Wanted
from wcs.policies.lanes import NO_LANE
from wcs.policies.views import WINDOW, ShuttleAisleView, ShuttleView, TierView
from wcs.protocol.devices import OUT_OF_REACH, Op, State
from wcs.site.places import Place


class WayOut(Protocol):
    """What takes totes from a shuttle's outbound buffer."""

    @property
    def is_flowing(self) -> bool: ...

    def expect(self) -> None:
        """A shuttle has begun to bring a tote."""

    def why(self) -> Wait: ...


class Shuttle(RackCarrier):
    decision = "shuttle_job"
    healable = RackCarrier.healable | {OUT_OF_REACH}

    def __init__(self, floor: Floor, name: str, aisle: ShuttleAisleView, way_out: WayOut) -> None:
        super().__init__(floor, name)
        self.aisle = aisle
        self.way_out = way_out
        self.view = ShuttleView(name, 0)
        self.choose_slot = floor.strategy.storage.slot
        # Set by the shuttle lift, where there is one.
        self.on_free: Callable[[], None] = lambda: None
        self.is_called_away: Callable[[ShuttleView], bool] = lambda view: False
        aisle.shuttles.append(self.view)
        self._stand_at(self.place)

    def travel_s(self, place: Place) -> float:
        return self.aisle.drive_s[abs(place.column - self.place.column)]

    def handling_s(self, place: Place) -> float:
        return self.aisle.handling_s[place.depth]

    def go(self, op: Op, place: Place, load: Load | None = None) -> float:
        self.view.column, self.view.free_s = place.column, super().go(op, place, load)
        self.view.picking = load if op == "pick" else None
        return self.view.free_s

    def end_of(self, tier: TierView, name: str) -> Place:
        return self.floor.layout[f"{self.aisle.id}.{tier.number}.{name}"]

    def decide(self) -> None:
        view = self.view
        view.idle, view.column = False, self.place.column
        if not view.tier or self.unsure or self.id in self.floor.in_hand:
            return
        tier = self.aisle.tier[view.tier]
        if self.loads:
            self._put_down(tier, self.loads[0])
        elif view.bound_for or self.is_called_away(view):
            self._go_to_lift(tier)
        elif not (tier.reachable and self._take_job(tier)):
            view.idle = True
            self._rest(tier)
        if self.record.step is None or view.idle or view.bound_for:
            self.on_free()

    def _rest(self, tier: TierView) -> None:
        """It stays idle while it parks, so it can be given another tier on the way."""
        end = self.floor.strategy.sequencing.rest(self.aisle, tier)
        if end and tier.reachable and not self.wait:
            place = self.end_of(tier, end)
            if place.column != self.place.column:
                self.go("move", place)

    def fetchable(self, tier: TierView) -> list[Wanted]:
        return tier.rack.fetchable(WINDOW)

    def _take_job(self, tier: TierView) -> bool:
        wanted = self.fetchable(tier)
        if wanted and self._is_full(tier) and not self.way_out.is_flowing:
            # With a tote that it cannot put down, it could store nothing either.
            wanted, self.wait = [], self.way_out.why()
        if not wanted and not tier.inbound:
            if ahead := tier.rack.later and self.floor.strategy.sequencing.dig_ahead(tier.rack):
                self.fetch(ahead.place)
            return bool(ahead)
        job = self.must_fetch(wanted)
        job = job or self.floor.strategy.sequencing.shuttle(self.aisle, tier, self.view, wanted)
        self.view.stored_last = job is None
        if job:
            self.fetch(job.place)
        elif tier.inbound:
            self.digging = None
            self.go("pick", self.end_of(tier, "in"), tier.inbound[0])
        elif self.place.column:  # the store that it has chosen is still on the lift
            self.go("move", self.end_of(tier, "in"))
        elif wanted and self.floor.now_s > tier.coming_s:
            self.fetch(wanted[0].place)
        else:
            self.floor.at(tier.coming_s + 1.0, self.wake)
        return True

    def _put_down(self, tier: TierView, tote: Load) -> None:
        floor = self.floor
        if tote.tier != tier.number or tote.aisle != self.aisle.id:
            floor.claim(tote, self.aisle.id, tier.number)
        if not self.is_leaving(tote):
            self._put_away(tier, tote)
        elif not self._is_full(tier):
            tier.leaving_s = self.go("drop", self.end_of(tier, "out"), tote)
            self.way_out.expect()
        elif self.place.column:
            self.go("move", self.end_of(tier, "out"))
        else:
            cause = self.way_out.why().detail
            self.wait = Wait("buffer_full", f"{self.end_of(tier, 'out').name} is full. {cause}")

    def _put_away(self, tier: TierView, tote: Load) -> None:
        avoid = self.digging.lane if self.digging else NO_LANE
        lane = self.choose_slot(self.aisle, tier, self.place.column, tote, avoid)
        if lane == NO_LANE and avoid != NO_LANE and tier.rack.open_depth[avoid]:
            lane = avoid  # the slot that it was meant for has been blocked meanwhile
        # It may have been moved to a lower tier by hand.
        if lane == NO_LANE or (tote.height or 0) > self.aisle.spec.heights[tier.number]:
            self.no_slot_for(tote)
            return
        # After a blocker, too, a dual cycle goes on with its retrieval.
        self.view.stored_last = True
        self.put_away(tote, tier.rack, lane)

    def _go_to_lift(self, tier: TierView) -> None:
        if self.place.kind != "transfer":
            self.go("move", self.end_of(tier, "transfer"))
        else:
            self.wait = Wait("changing_tier", f"{self.id} is waiting for the shuttle lift.")

    def _is_full(self, tier: TierView) -> bool:
        return len(tier.outbound) >= self.aisle.spec.buffer_capacity

    def locate(self, place: Place) -> None:
        super().locate(place)
        if place.kind == "device" or place.tier != self.view.tier:
            self._stand_at(place)

    def _stand_at(self, place: Place) -> None:
        view, aisle = self.view, self.aisle
        left, view.tier = view.tier, 0 if place.kind == "device" else place.tier
        view.column, view.since_s = place.column, self.floor.now_s
        if left:
            aisle.tier[left].shuttle = next((s for s in aisle.shuttles if s.tier == left), None)
        if view.tier:
            aisle.tier[view.tier].shuttle = view

    def find_itself(self, state: State) -> None:
        """While the lift has to do with it, the lift's word counts."""
        tier = self.view.tier
        if (
            tier
            and self.id not in self.floor.in_hand
            and state.location != f"{self.aisle.id}.shuttle-lift"
        ):
            super().find_itself(state)
            self.wake()
            if self.view.tier != tier:
                self.floor.review(self.aisle.id)
