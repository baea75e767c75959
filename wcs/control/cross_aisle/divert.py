"""The divert at the head of a station's queue: a tote leaves there, or goes back to be stored."""

from wcs.control.devices.lines import LineReader
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.protocol.devices import State
from wcs.site.cross_aisle import LiftPair


class Divert(LineReader):
    def __init__(self, floor: Floor, pair: LiftPair, handling_s: float) -> None:
        super().__init__(floor, f"{pair.id}.divert")
        self.station, self.returns = pair.station, floor.layout[pair.returns]
        self._handling_s = handling_s

    def decide(self) -> None:
        floor, tote = self.floor, self.first()
        if tote is None or tote.id in floor.in_hand:
            return
        trip = tote.trip if tote.trip and tote.trip.to == self.station else None
        if trip and trip.returns:
            self.wait = floor.equipment[self.station].why(tote, self.line)
        elif trip:
            self.command("send", floor.layout[self.station], tote.id, self._handling_s)
        elif floor.inventory.has_room(self.returns):
            self.command("send", self.returns, tote.id, self._handling_s)
        else:
            cause = floor.handlers[f"{self.spec.owner}.storage-lift"].why().detail
            self.wait = Wait("line_full", f"{self.returns.name} is full. {cause}")

    def finish(self, step: Step, state: State, happened: bool) -> None:
        floor = self.floor
        tote, to = floor.inventory.loads.get(step.load or ""), floor.layout.find(step.location)
        if happened and tote and to and tote.location == self.line.name:
            floor.move(tote, to)
