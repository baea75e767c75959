"""Devices that put the first tote of a line on the loop, or lift it off the conveyor."""

from collections.abc import Callable

from wcs.control.devices.lines import Infeed, LineReader
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.protocol.devices import State
from wcs.site.conveyor import LOOP
from wcs.site.places import Place

Router = Callable[["Merge", Load], Place | Wait]


class Merge(LineReader):
    decision = "conveyor_route"

    def __init__(self, floor: Floor, name: str, route: Router, handling_s: float) -> None:
        super().__init__(floor, name)
        self._route, self._handling_s = route, handling_s

    def decide(self) -> None:
        floor, tote = self.floor, self.first()
        if tote is None or tote.id in floor.in_hand:
            return
        to = self._route(self, tote)
        if isinstance(to, Wait):
            self.wait = to
            return
        if not to.leaves:
            floor.inventory.send(tote, to.name)
            floor.keep(tote)
        self.command("send", to, tote.id, self._handling_s)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        floor = self.floor
        tote, to = floor.inventory.loads.get(step.load or ""), floor.layout.find(step.location)
        # It may have been seen at its destination before this step was heard to end.
        if (
            tote
            and to
            and tote.location == self.line.name
            and (to.leaves or tote.sent_to == to.name)
        ):
            if happened:
                floor.move(tote, to if to.leaves else floor.layout[LOOP])
            else:
                floor.inventory.send(tote, None)
                floor.keep(tote)
        floor.touch(floor.layout[LOOP])


class Induction(Merge, Infeed):
    """The conveyor's infeed."""

    def decide(self) -> None:
        Infeed.decide(self)
        if self.record.step is None:
            Merge.decide(self)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        (Infeed if step.op == "reject" else Merge).finish(self, step, state, happened)
