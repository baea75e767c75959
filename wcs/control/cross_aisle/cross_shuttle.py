"""A cross shuttle. It takes a tote on board only if a buffer has room for it."""

from wcs.control.cross_aisle.ways import Ways
from wcs.control.devices.carrier import Carrier
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.policies.cross_aisle.views import BlockAisleView, Buffer, Crossing, PairView
from wcs.protocol.devices import State
from wcs.site.places import Place


class CrossShuttle(Carrier):
    decision = "cross_job"

    def __init__(self, floor: Floor, ways: Ways, tier: int) -> None:
        super().__init__(floor, f"{ways.spec.id}.cross-shuttle-{tier}")
        self.ways, self.block, self.tier = ways, ways.view, tier
        aisles, pairs = self.block.aisles, self.block.pairs

        def buffer(of: BlockAisleView | PairView, end: str) -> Buffer:
            name = f"{of.id}.{tier}.{end}"
            return Buffer(floor.layout[name], floor.inventory.lines[name], of)

        self.sources = [buffer(a, "out") for a in aisles] + [buffer(p, "in") for p in pairs]
        targets = [buffer(a, "in") for a in aisles] + [buffer(p, "out") for p in pairs]
        self.targets = {target.of.id: target for target in targets}
        if not self.can_stand_at(self.place):  # the block has lost the aisle where it stood
            self.place = floor.layout[self.spec.start]
        ways.cross_shuttles[tier] = self

    def travel_s(self, place: Place) -> float:
        return self.block.cross_s[self.place.owner][place.owner]

    def handling_s(self, place: Place) -> float:
        return self.block.spec.cross_shuttle.handling

    def can_stand_at(self, place: Place) -> bool:
        beside = place.kind in ("inbound", "outbound", "landing")
        return beside and place.tier == self.tier and place.owner in self.targets

    @property
    def is_moving(self) -> bool:
        return not self.down and not (self.loads and self.wait)

    def decide(self) -> None:
        if self.loads:
            self._put_down(self.loads[0])
        elif crossings := self._crossings():
            source = self.ways.rules.crossing(self.block, self.place.owner, crossings).source
            self.go("pick", source.place, source.totes[0])
        elif held_up := next((source for source in self.sources if source.totes), None):
            self.wait = self.why_not(held_up.totes[0])
        elif self.floor.strategy.lifts.anticipate:
            self._meet_the_next()

    def _crossings(self) -> list[Crossing]:
        """Those that can be made now, from the buffers with the highest priority in them."""
        crossings = [
            Crossing(source, targets)
            for source in self.sources
            if source.totes
            and (targets := self._open_to(source.totes[0], source.place.kind == "outbound"))
        ]
        priorities = [max([tote.priority for tote in source.totes]) for source, _ in crossings]
        top = max(priorities, default=0)
        return [each for each, own in zip(crossings, priorities, strict=True) if own == top]

    def _open_to(self, tote: Load, can_wait: bool) -> list[Buffer]:
        return [target for target in self._targets_of(tote, can_wait) if not target.is_full]

    def _targets_of(self, tote: Load, can_wait: bool) -> list[Buffer]:
        """Only in an aisle's outbound buffer may a tote wait for a lift that stands still.

        Anywhere else it would hold up the way in. If its lift is down, it always turns back.
        """
        ways, trip = self.ways, self.ways.trip_of(tote)
        lifts = ways.lifts_to(trip.to) if trip else []
        flowing = [lift for lift in lifts if lift.is_flowing]
        landings = [self.targets[lift.pair.id] for lift in flowing or lifts]
        if flowing or any(can_wait or not landing.is_full for landing in landings):
            return landings
        if homes := ways.homes(tote, [self.tier]):
            return [self.targets[home.aisle.id] for home in homes]
        ways.await_slot(self)
        if not trip:  # down, and up again to another tier
            stations = (pair.station for pair in ways.spec.pairs)
            up = (to for to in stations if not self.floor.stations[to].down)
            lifts = [lift for to in up for lift in ways.lifts_to(to) if lift.is_flowing]
        return [self.targets[lift.pair.id] for lift in lifts]

    def _put_down(self, tote: Load) -> None:
        if not (targets := self._open_to(tote, can_wait=False)):
            self.wait = self.why_not(tote)
            self.ways.wake_shuttles(self.tier)
            return
        target = self.ways.rules.target(self.block, self.place.owner, tote, targets)
        tier, end_s = target.of.tier[self.tier], self.go("drop", target.place, tote)
        if isinstance(target.of, PairView):
            tier.leaving_s = end_s
            self.ways.retrieval_lifts[target.of.id].expect()
        else:
            self.floor.claim(tote, target.of.id, self.tier)
            tier.coming, tier.coming_s = tote, end_s
            target.of.count_job()

    def _meet_the_next(self) -> None:
        def due_s(source: Buffer) -> float:
            tier = source.of.tier[self.tier]
            return tier.coming_s if isinstance(source.of, PairView) else tier.leaving_s

        coming = [source for source in self.sources if due_s(source) > self.floor.now_s]
        if coming and self.travel_s(place := min(coming, key=due_s).place):
            self.go("move", place)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        super().finish(step, state, happened)
        place = self.floor.layout.find(step.location)
        if place and place.kind == "inbound":
            self.targets[place.owner].of.tier[self.tier].coming = None
            self.ways.wake_shuttles(self.tier)
        elif place and place.kind == "outbound" and step.op == "pick":
            self.targets[place.owner].of.count_job()

    def why_not(self, tote: Load) -> Wait:
        """Why it does not carry a tote that is first in its buffer."""
        if not self.usable or self.record.step or (self.wait and self.loads):
            return self.why()
        targets = self._targets_of(tote, can_wait=not self.loads)
        if not targets:
            closed = self.ways.closed(tote.trip.to) if tote.trip else None
            detail = f"{tote.id} has no working lift to go to, and no slot on tier {self.tier}."
            return Wait("no_way_on", f"{detail} {closed.detail}" if closed else detail)
        if not all(target.is_full for target in targets):
            return self.why()
        lift = self.ways.retrieval_lifts.get(targets[0].of.id)
        cause = f" {lift.why().detail}" if lift else ""
        return Wait("buffer_full", f"{targets[0].place.name} is full.{cause}")
