"""The two lifts of a pair. Each has a station at its foot, as well as an infeed or an outfeed."""

from wcs.control.cross_aisle.divert import Divert
from wcs.control.cross_aisle.ways import Ways
from wcs.control.devices.device import Device
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.errors import Wait
from wcs.control.shuttle_aisle.tote_lifts import RetrievalLift, StorageLift
from wcs.inventory.load import Load
from wcs.policies.cross_aisle.views import PairView
from wcs.site.places import Place


class BlockStorageLift(StorageLift):
    def __init__(self, ways: Ways, pair: PairView, infeed: Infeed) -> None:
        super().__init__(ways.floor, pair, infeed)
        self.ways, self.pair = ways, pair
        ways.storage_lifts.append(self)

    @property
    def _is_at_the_foot(self) -> bool:
        return self.place.kind != "landing"

    def _next(self) -> Load | None:
        """The older of the two that are first in their lines."""
        totes, new = self.pair.returning[:1], self.infeed.first()
        if new and (totes or self.pair.called) and not self.ways.homes(new, self.buffers):
            self.ways.await_slot(self)  # on board, it would hold up the station's totes too
        elif new:
            totes.append(new)
        return min(totes, key=lambda tote: tote.turn, default=None)

    def _deliver(self, tote: Load) -> None:
        floor, ways, pair = self.floor, self.ways, self.pair
        if tote.tier and tote.aisle:
            floor.claim(tote, tote.aisle)
        homes, room = ways.homes(tote, self.buffers), ways.spec.buffer_capacity
        if not homes:
            self.no_slot_for(tote)
            ways.await_slot(self)
            return
        floor.alarms.end("no_room", self.id)
        if not (homes := [h for h in homes if len(pair.tier[h.tier.number].inbound) < room]):
            self.wait = Wait("inbound_full", f"The landings that suit {tote.id} are full.")
            return
        aisle, tier = ways.rules.home(ways.view, pair, self.place.tier, tote, homes)
        floor.claim(tote, aisle.id, tier.number)
        pair.tier[tier.number].coming_s = self.go("drop", self.buffers[tier.number], tote)
        if floor.strategy.lifts.anticipate:
            ways.cross_shuttles[tier.number].wake()


class BlockRetrievalLift(RetrievalLift):
    def __init__(self, ways: Ways, pair: PairView, outfeed: Outfeed, divert: Divert) -> None:
        super().__init__(ways.floor, pair, outfeed)
        self.ways, self.pair, self.divert = ways, pair, divert
        self._exits = ways.spec.exit, outfeed.line.name
        self._stood = False
        ways.add_way_down(self, outfeed.line.name, divert.station)

    def closed_by(self, to: str) -> Device | None:
        if self.down:
            return self
        return self.outfeed if self.outfeed.down and to in self._exits else None

    @property
    def is_unloading(self) -> bool:
        return self.place.kind != "landing"

    def decide(self) -> None:
        super().decide()
        if self._stood != (self.wait is not None):
            self._stood = not self._stood
            self.ways.wake_all()

    def set_down(self, tote: Load) -> None:
        """A tote that is not to leave here goes by way of the station, whatever it is for."""
        queue = self.divert.line
        if tote.trip and tote.trip.to in self._exits:
            super().set_down(tote)
        elif self.floor.inventory.has_room(queue) and not self.divert.looks_full:
            self.go("drop", queue, tote)
        else:
            self.wait = Wait("line_full", f"{queue.name} is full. {self.divert.why().detail}")

    def can_stand_at(self, place: Place) -> bool:
        return place is self.divert.line or super().can_stand_at(place)
