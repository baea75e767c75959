"""An aisle of a block: its shuttles hand totes to the cross shuttles, and take them back."""

from itertools import islice

from wcs.control.aisle import Aisle
from wcs.control.cross_aisle.cross_shuttle import CrossShuttle
from wcs.control.cross_aisle.pair import Pair
from wcs.control.cross_aisle.ways import Ways
from wcs.control.devices.device import Device
from wcs.control.devices.lines import Infeed
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.shuttle_aisle.shuttle import Shuttle
from wcs.inventory.load import Load
from wcs.inventory.tier import Wanted, of_top_priority
from wcs.policies.cross_aisle.views import BlockAisleView
from wcs.policies.views import WINDOW, TierView
from wcs.site.cross_aisle import BlockAisle as Spec
from wcs.site.places import Place


class Onward:
    """The way out, as one shuttle sees it from its outbound buffer."""

    def __init__(self, cross: CrossShuttle, outbound: list[Load]) -> None:
        self.cross, self.outbound = cross, outbound

    @property
    def is_flowing(self) -> bool:
        ways = self.cross.ways
        trip = ways.trip_of(self.outbound[0]) if self.outbound else None
        return self.cross.is_moving and trip is not None and ways.flows_to(trip.to)

    def expect(self) -> None:
        if self.cross.floor.strategy.lifts.anticipate:
            self.cross.wake()

    def why(self) -> Wait:
        return self.cross.why_not(self.outbound[0]) if self.outbound else self.cross.why()


class BlockShuttle(Shuttle):
    """It leaves in the rack what cannot get out, and never keeps the way in waiting for long."""

    def __init__(self, floor: Floor, aisle: BlockAisleView, cross: CrossShuttle) -> None:
        self.cross, self.tier = cross, aisle.tier[cross.tier]
        onward = Onward(cross, self.tier.outbound)
        super().__init__(floor, f"{aisle.id}.shuttle-{cross.tier}", aisle, onward)
        self.choose_slot = cross.ways.rules.slot or self.choose_slot
        cross.ways.shuttles[cross.tier].append(self)

    def _has_a_way(self, tote: Load) -> bool:
        ways = self.cross.ways
        trip = ways.trip_of(tote)
        return trip is not None and not self.cross.down and bool(ways.lifts_to(trip.to))

    def fetchable(self, tier: TierView) -> list[Wanted]:
        wanted = super().fetchable(tier)
        if all(self._has_a_way(entry.load) for entry in {e.trip.to: e for e in wanted}.values()):
            return wanted
        if self.cross.down:
            return []
        rack = tier.rack
        free = (e for e in rack.wanted if self._has_a_way(e.load) and rack.can_reach(e.place))
        return of_top_priority(list(islice(free, WINDOW)))

    def is_leaving(self, load: Load) -> bool:
        in_the_way = self.tier.inbound and self._is_full(self.tier) and not self.way_out.is_flowing
        return self._has_a_way(load) and not in_the_way

    def can_stand_at(self, place: Place) -> bool:
        return super().can_stand_at(place) and place.tier == self.tier.number


class BlockAisle(Aisle):
    view: BlockAisleView

    def __init__(
        self,
        spec: Spec,
        view: BlockAisleView,
        ways: Ways,
        pairs: list[Pair],
        cross_shuttles: list[CrossShuttle],
    ) -> None:
        floor = ways.floor
        super().__init__(floor, spec, (pairs[0].infeed, pairs[0].outfeed))
        self.view, self.ways, self.pairs = view, ways, {pair.view: pair for pair in pairs}
        self.shuttles = {cross.tier: BlockShuttle(floor, view, cross) for cross in cross_shuttles}
        self._by_name = {shuttle.id: shuttle for shuttle in self.shuttles.values()}
        self.devices += self.shuttles.values()
        self.destinations = list(spec.destinations)
        self.counted_at = [station.id for station in ways.spec.stations]

    @property
    def entrances(self) -> list[Infeed]:
        return [pair.infeed for pair in self.pairs.values()]

    def entrance_for(self, load: Load) -> Infeed:
        views = [view for view, pair in self.pairs.items() if pair.can_store] or list(self.pairs)
        return self.pairs[self.ways.rules.entrance(self.ways.view, views)].infeed

    def changed(self, place: Place) -> None:
        shuttle = self.shuttles[place.tier]
        shuttle.wake()
        if place.kind != "slot":
            shuttle.cross.wake()

    def review(self) -> None:
        super().review()
        for number, shuttle in self.shuttles.items():
            shuttle.view.down = shuttle.down
            shuttle.tier.reachable = not shuttle.down and self.is_in_service(number)
        self.ways.wake_inward()

    def can_store(self) -> bool:
        return any(pair.can_store for pair in self.pairs.values()) and any(
            each.tier.reachable and each.tier.rack.spare > 0 and not each.cross.down
            for each in self.shuttles.values()
        )

    def obstacle(self, load: Load, place: Place) -> Wait | None:
        if wait := super().obstacle(load, place):
            return wait
        shuttle = self._by_name.get(place.name) or self.shuttles[place.tier]
        if place.kind == "inbound" and (wait := self.tier_stop(shuttle.tier.number)):
            return wait
        if shuttle.down and place.kind != "outbound":
            return shuttle.why()
        if shuttle.cross.down:
            return shuttle.cross.why()
        return self.ways.closed(load.trip.to) if load.trip else None

    def mover(self, place: Place) -> Device | Wait:
        shuttle = self.shuttles[place.tier]
        if place.kind == "outbound":
            return shuttle.way_out.why()
        return self.tier_stop(place.tier) or shuttle
