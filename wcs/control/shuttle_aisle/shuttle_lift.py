"""Tier transfers: which shuttle goes where, and the lift that takes it."""

from wcs.control.devices.device import Device
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.control.shuttle_aisle.shuttle import Shuttle
from wcs.policies.views import ShuttleAisleView, ShuttleView, TierView
from wcs.protocol.devices import SHUTTLE_NOT_READY, TIER_OCCUPIED, Fault, Op, State


class ShuttleLift(Device):
    """Planned transfers are not recorded. After a restart, a shuttle on board gets a new tier."""

    healable = Device.healable | {SHUTTLE_NOT_READY, TIER_OCCUPIED}

    def __init__(self, floor: Floor, aisle: ShuttleAisleView, shuttles: dict[str, Shuttle]) -> None:
        super().__init__(floor, f"{aisle.id}.shuttle-lift")
        self.aisle = aisle
        self.shuttles = shuttles
        self._plan = floor.run.stopwatch("tier_transfer", self._plan_transfers)
        aisle.shuttle_lift_tier = self.place.tier
        for shuttle in shuttles.values():
            shuttle.on_free, shuttle.is_called_away = self._shuttle_is_free, self._call_away
        step = self.record.step
        if step and step.op == "drop" and step.load in shuttles and step.location:
            self._bind(shuttles[step.load].view, aisle.tier[floor.layout[step.location].tier])

    def plan_soon(self) -> None:
        self.floor.woken[self._plan] = None

    def _shuttle_is_free(self) -> None:
        self.plan_soon()
        self.wake()

    def _plan_transfers(self) -> None:
        aisle, policy = self.aisle, self.floor.strategy.transfers
        while self.usable and any(shuttle.idle for shuttle in aisle.shuttles):
            if (transfer := policy.idle(aisle)) is None:
                return
            self._bind(*transfer)
            self.shuttles[transfer[0].id].wake()
            self.wake()

    def _call_away(self, shuttle: ShuttleView) -> bool:
        """Whether a shuttle should leave its own work, as it must for a higher priority."""
        aisle, own = self.aisle, self.aisle.tier[shuttle.tier]
        if not self.usable or not own.has_work or not (tiers := aisle.unserved()):
            return False
        outranked = tiers[0].priority > own.priority and not aisle.changing
        if outranked and not any(other.idle for other in aisle.shuttles):
            self._bind(shuttle, tiers[0])
        elif target := self.floor.strategy.transfers.early(aisle, shuttle):
            self._bind(shuttle, target)
        return bool(shuttle.bound_for)

    def _bind(self, shuttle: ShuttleView, tier: TierView) -> None:
        shuttle.idle, shuttle.bound_for, tier.expected = False, tier.number, shuttle
        self.aisle.changing.append(shuttle)

    def _unbind(self, shuttle: ShuttleView) -> None:
        if shuttle.bound_for:
            self.aisle.tier[shuttle.bound_for].expected, shuttle.bound_for = None, 0
            self.aisle.changing.remove(shuttle)
            self.plan_soon()

    def call_off_hopeless(self) -> None:
        for shuttle in list(self.aisle.changing):
            target = self.aisle.tier[shuttle.bound_for]
            hopeless = self.down or shuttle.down or target.shuttle or not target.reachable
            if hopeless and shuttle.id not in self.floor.in_hand:
                self._unbind(shuttle)

    def decide(self) -> None:
        aisle = self.aisle
        if rider := next((shuttle for shuttle in aisle.shuttles if not shuttle.tier), None):
            if not rider.bound_for or aisle.tier[rider.bound_for].shuttle:  # put there by hand
                self._unbind(rider)
                self._bind(rider, self._any_tier())
            self._go("drop", rider.bound_for, rider.id)
            return
        for view in aisle.changing:
            shuttle = self.shuttles[view.id]
            there = shuttle.place.kind == "transfer" and shuttle.record.step is None
            if there and shuttle.usable and not shuttle.unsure and not shuttle.loads:
                self._go("pick", view.tier, view.id)
                return
        if aisle.changing and self.floor.strategy.transfers.anticipate:
            tier = min(aisle.changing, key=lambda shuttle: shuttle.free_s).tier
            if tier != self.place.tier:
                self._go("move", tier, None)

    def _any_tier(self) -> TierView:
        empty = [tier for tier in self.aisle.tiers if not tier.shuttle]
        best = max(empty, key=lambda tier: (not tier.expected, tier.reachable, tier.has_work))
        if best.expected:
            self._unbind(best.expected)
        return best

    def _go(self, op: Op, tier: int, shuttle: str | None) -> None:
        aisle = self.aisle
        expected_s = aisle.ride_s[self.place.tier][tier] + (aisle.ride_handling_s if shuttle else 0)
        self.command(op, self.floor.layout[f"{aisle.id}.{tier}.transfer"], shuttle, expected_s)
        aisle.shuttle_lift_tier = tier

    def happened(self, step: Step, state: State, done: bool) -> bool:
        if step.op == "pick":
            return step.load in state.loads
        if step.op == "drop":
            return step.load not in state.loads
        return done or state.location == step.location

    def finish(self, step: Step, state: State, happened: bool) -> None:
        place, shuttle = self.floor.layout.find(step.location), self.shuttles.get(step.load or "")
        if happened and place:
            self.locate(place)
        if shuttle is None:
            return
        if happened and place:
            shuttle.locate(self.floor.layout[self.id] if step.op == "pick" else place)
            shuttle.unsure = state.location not in (step.location, None)
        if happened and step.op == "drop":
            self._unbind(shuttle.view)
        if not happened or any(other.down for other in self.aisle.shuttles) or self.down:
            self.floor.review(self.aisle.id)
        shuttle.wake()
        self.plan_soon()

    def heal(self, step: Step, fault: Fault) -> None:
        """A shuttle has been moved by hand, and has yet to say so."""
        occupied = fault.code == TIER_OCCUPIED
        if shuttle := self.shuttles.get(fault.detail if occupied else step.load or ""):
            if occupied and shuttle.view.tier and step.location:
                shuttle.locate(self.floor.layout[step.location])
            shuttle.unsure = True

    def reconcile(self, state: State) -> None:
        floor = self.floor
        if not self.unsure:
            return
        if (place := floor.layout.find(state.location)) and place.kind == "transfer":
            self.locate(place)
        self.unsure = state.mode != "auto"
        for shuttle in self.shuttles.values():
            riding = shuttle.id in state.loads
            if riding and shuttle.view.tier:
                shuttle.locate(floor.layout[self.id])
            elif not riding and not shuttle.view.tier:
                # Taken off by hand. It is here or nearby, and will say where.
                shuttle.locate(self.place)
                shuttle.unsure = True
                self._unbind(shuttle.view)
            else:
                continue
            floor.review(self.aisle.id)
