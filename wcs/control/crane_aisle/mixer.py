"""The mixing station: it merges the infeed's first load onto a pallet, or splits one off it."""

from wcs.control import corrections
from wcs.control.crane_aisle.sharing import share
from wcs.control.devices.device import Device
from wcs.control.devices.lines import Infeed, Outfeed
from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.protocol.devices import LINE_EMPTY, NO_ROOM, UNREADABLE, WRONG_LOAD, Fault, State
from wcs.site.aisles import Mixing


class Mixer(Device):
    """Its `loads` are all that is on the pallet before it, so they show what became of a step."""

    healable = Device.healable | {LINE_EMPTY, WRONG_LOAD, NO_ROOM}
    slack_s = 120.0  # it may be a person

    def __init__(
        self, floor: Floor, spec: Mixing, crane: Device, infeed: Infeed, outfeed: Outfeed
    ) -> None:
        super().__init__(floor, f"{crane.spec.owner}.mixer")
        self.mixing, self.crane, self.infeed, self.outfeed = spec, crane, infeed, outfeed
        self.table = floor.layout[self.spec.start]
        self.pallets = floor.inventory.lines[self.table.name]
        self.seen: tuple[str, ...] | None = None
        self._odd_since_s: float | None = None

    @property
    def is_at_rest(self) -> bool:
        """It works, nothing is moving there, and it sees what the records say."""
        steps = self.record.step or self._crane_is_at(self.table.name)
        return self.usable and not steps and self.seen == self._recorded()

    @property
    def is_free(self) -> bool:
        return not self.pallets and self.is_at_rest

    def _recorded(self) -> tuple[str, ...]:
        return tuple([x.id for host in self.pallets for x in self.floor.inventory.pallet_of(host)])

    def _crane_is_at(self, location: str) -> bool:
        return (step := self.crane.record.step) is not None and step.location == location

    def work_on(self, host: Load) -> Load | None:
        """The next load to split off this pallet, or else the one that is to join it."""
        inventory = self.floor.inventory
        pallet = inventory.pallet_of(host)
        leaving = [(x.trip.rank, x) for x in pallet if x.trip and inventory.may_leave(x.trip)]
        if leaving and len(pallet) > 1:
            return min(leaving, key=lambda entry: entry[0])[1]
        if leaving or len(pallet) >= self.mixing.shares or self.infeed.down:
            return None
        first = self.infeed.first() or next(iter(inventory.lines[self.infeed.line.name]), None)
        joins = first and first.joins == host.id and first.id not in inventory.riders
        return first if joins else None

    def decide(self) -> None:
        self.crane.wake()
        if not self.pallets or not self.is_at_rest:
            if self.seen != self._recorded():
                self.wait = Wait("pallet_unseen", f"{self.id} does not see what its records say.")
            return
        host, now_s, takes_s = self.pallets[0], self.floor.now_s, self.mixing.handling
        if (load := self.work_on(host)) is None:
            return
        if load.location != self.table.name:
            if load is self.infeed.first() and load.id not in self.floor.in_hand:
                self.begin(Step("merge", self.table.name, load.id, now_s, takes_s, into=host.id))
            else:
                self.wait = self.infeed.why_not_first() or self.infeed.why()
        elif not self.outfeed.has_room():
            self.wait = self.outfeed.why_full()
        elif self.outfeed.room == 1 and self._crane_is_at(self.outfeed.line.name):
            self.wait = self.crane.why()
        else:
            self.command("split", self.outfeed.line, load.id, takes_s)

    def observe(self, state: State) -> None:
        if self.seen != state.loads:
            self.seen = state.loads
            self.wake()
        recorded, loads = self._recorded(), self.floor.inventory.loads
        reordered = state.loads != recorded and sorted(state.loads) == sorted(recorded)
        if reordered and not self.record.step and not self._crane_is_at(self.table.name):
            share(self.floor, [loads[name] for name in state.loads])

    def happened(self, step: Step, state: State, done: bool) -> bool:
        if step.op == "merge":
            return step.load in state.loads or (done and UNREADABLE in state.loads)
        return step.load not in state.loads and (done or bool(state.loads))

    def finish(self, step: Step, state: State, happened: bool) -> None:
        floor = self.floor
        if not happened or (load := floor.inventory.loads.get(step.load or "")) is None:
            return
        if step.op == "merge":
            self.infeed.taken(load.id)
            load.joins = None
            if self.pallets:
                share(floor, [*floor.inventory.pallet_of(self.pallets[0]), load])
            floor.touch(self.infeed.line)
            floor.move(load, self.table)
        else:
            if riders := floor.inventory.riders.get(load.id):
                share(floor, [*riders, load])
            floor.move(load, self.outfeed.line)
            self.outfeed.filled()

    def heal(self, step: Step, fault: Fault) -> None:
        self.seen = None  # until its next report
        if fault.code == NO_ROOM:
            self.outfeed.room = 0
        elif step.op == "merge":
            self.infeed.distrust()

    def check(self) -> None:
        """Its report and the crane's come in either order, so only a lasting difference counts."""
        floor, seen = self.floor, self.seen or ()
        if UNREADABLE not in seen:
            floor.alarms.end("load_unreadable", self.id)
        if self.record.step or self._crane_is_at(self.table.name) or seen == self._recorded():
            self._odd_since_s = None
        elif self._odd_since_s is None:
            self._odd_since_s = floor.now_s
        elif self.state_s - max(self._odd_since_s, self.counted_from_s) > floor.wall_s(
            floor.site.timing.silence
        ):
            self._believe(seen)

    def _believe(self, seen: tuple[str, ...]) -> None:
        floor, loads, table = self.floor, self.floor.inventory.loads, self.table.name
        if UNREADABLE in seen:
            detail = f"An unreadable load is at {table}. Label it, or take it off."
            floor.alarms.sound("load_unreadable", self.id, detail, device=self.id, location=table)
            return
        for name in seen:
            if name not in self._recorded():
                corrections.found(floor, name, self.table)
        gone = [name for name in self._recorded() if name not in seen]
        share(floor, [loads[name] for name in (*seen, *gone)])
        for name in gone:
            if loads[name].location == table:
                corrections.lost(floor, loads[name], self.id, f"{self.id} does not see {name}.")
