"""Devices that stand at a line of loads and report it: infeeds, outfeeds and merges."""

from collections.abc import Callable

from wcs.control import corrections
from wcs.control.devices.device import Device
from wcs.control.errors import Wait
from wcs.control.floor import Floor, Shift
from wcs.control.records import Step
from wcs.inventory.load import Load
from wcs.protocol.devices import LINE_EMPTY, UNREADABLE, WRONG_LOAD, Fault, State
from wcs.site.places import MISSING

REJECT_S = 5.0
NEARLY_FULL = 8  # more places than this cannot fill between two reports


class LineReader(Device):
    """What it reports and what a carrier reports can come in either order, so each may lag."""

    healable = Device.healable | {LINE_EMPTY, WRONG_LOAD}

    def __init__(self, floor: Floor, name: str) -> None:
        super().__init__(floor, name)
        self.line = floor.layout[self.spec.start]
        self.seen: list[str] = []
        self.open_since_s = floor.now_s  # its line has had room since then
        self._longest = 0
        self._on_all_seen: dict[str, Callable[[], None]] = {}  # by the load that is looked for
        self._odd_since_s: dict[str, float] = {}  # loads on which report and record disagree

    def first(self) -> Load | None:
        """The load that can be taken next."""
        if self.seen and self.usable:
            load = self.floor.inventory.loads.get(self.seen[0])
            if load and load.location == self.line.name:
                return load
        return None

    @property
    def looks_full(self) -> bool:
        """A load that has no record takes a place too."""
        return len(self.seen) >= self.line.capacity

    def taken(self, name: str | None) -> None:
        if self.seen and self.seen[0] == name:
            del self.seen[0]

    def distrust(self) -> None:
        """Until its next report."""
        self.seen = []
        self.floor.touch(self.line)

    def observe(self, state: State) -> None:
        floor, loads = self.floor, self.floor.inventory.loads
        was_full, self.seen = self.looks_full, list(state.loads)
        self._longest = max(self._longest, len(self.seen))
        if self.looks_full:
            self.open_since_s = floor.now_s
        for name in state.loads:
            if (load := loads.get(name)) and load.sent_to == self.line.name:
                floor.move(load, self.line)
        if self.seen or was_full:
            floor.touch(self.line)
            self.wake()
        if self._on_all_seen and self._sees_all():
            actions, self._on_all_seen = self._on_all_seen, {}
            for action in actions.values():
                action()

    def look_for(self, load: str, when_all_seen: Callable[[], None]) -> None:
        """It reports only the first few, so a load may be waiting unseen behind them."""
        if self._sees_all():
            when_all_seen()
        else:
            self._on_all_seen[load] = when_all_seen

    def stop_looking_for(self, load: str) -> None:
        self._on_all_seen.pop(load, None)

    def _sees_all(self) -> bool:
        return (
            self.usable and self.state is not None and len(self.state.loads) <= self._longest // 2
        )

    def check(self) -> None:
        """Act on a disagreement that has outlasted any delay of messages."""
        floor, state = self.floor, self.state
        recorded = [load.id for load in floor.inventory.lines[self.line.name]]
        if state is None or not (recorded or state.loads or self._odd_since_s):
            return
        odd = [name for name in recorded if name not in state.loads]
        odd += [name for name in state.loads[:1] if name not in recorded]
        self._odd_since_s = {
            name: self._odd_since_s.get(name, floor.now_s)
            for name in odd
            if name not in floor.in_hand
        }
        if UNREADABLE not in self._odd_since_s:
            floor.alarms.end("load_unreadable", self.id)
        lag_s = floor.wall_s(floor.site.timing.silence)
        for name, since_s in list(self._odd_since_s.items()):
            if self.state_s - max(since_s, self.counted_from_s) <= lag_s:
                continue
            if name in recorded:
                detail = f"{self.id} does not see {name} at {self.line.name}."
                corrections.lost(floor, floor.inventory.loads[name], self.id, detail)
            else:
                self.stray(name)

    def stray(self, name: str) -> None:
        """First in the line stands a load whose record does not put it there."""
        if name == UNREADABLE:
            detail = f"An unreadable load stands first at {self.line.name}. Take it off."
            self.floor.alarms.sound(
                "load_unreadable", self.id, detail, device=self.id, location=self.line.name
            )
        else:
            corrections.found(self.floor, name, self.line)

    def happened(self, step: Step, state: State, done: bool) -> bool:
        if done or (state.fault and state.fault.code in (LINE_EMPTY, WRONG_LOAD)):
            return done
        return step.load not in state.loads

    def heal(self, step: Step, fault: Fault) -> None:
        self.distrust()

    def why_not_first(self) -> Wait | None:
        if not self.usable:
            return self.why()
        if self.seen and self.first() is None:
            return Wait("stray_load", f"{self.seen[0]} stands first at {self.line.name}, unasked.")
        return None


class Infeed(LineReader):
    """Loads enter here. One that no task has announced is sent to the reject lane."""

    def __init__(self, floor: Floor, name: str) -> None:
        super().__init__(floor, name)
        self.on_restart: Callable[[str], None] = lambda infeed: None
        self._boot: str | None = None
        self._stranger: tuple[str, float] | None = None  # and until when it is held
        floor.on_speed.append(self._follow_speed)

    def _follow_speed(self, shift: Shift) -> None:
        if self._stranger:
            self._stranger = self._stranger[0], shift(self._stranger[1])

    def observe(self, state: State) -> None:
        super().observe(state)
        if state.boot != self._boot:
            self._boot = state.boot
            self.on_restart(self.line.name)

    def look_again(self) -> None:
        """A store has been announced, perhaps for a load that stands here already."""
        if self._stranger and self.state:
            self.observe(self.state)

    def decide(self) -> None:
        floor = self.floor
        if not self.seen or self.seen[0] in floor.inventory.loads:
            self._stranger = None
        elif self._stranger is None or self._stranger[0] != self.seen[0]:
            self._stranger = self.seen[0], floor.now_s + floor.wall_s(floor.site.timing.overtake)
            floor.at(self._stranger[1], self.wake, wall=True)
        elif floor.now_s >= self._stranger[1]:
            self._reject(self.seen[0])

    def stray(self, name: str) -> None:
        load = self.floor.inventory.loads.get(name)
        if load is None or self.record.step:
            return
        place = self.floor.layout[load.location or MISSING]
        if load.location and place.kind in ("missing", "loop"):
            corrections.found(self.floor, name, self.line)
        else:
            self._reject(name)

    def _reject(self, name: str) -> None:
        self._stranger = None
        self._odd_since_s.pop(name, None)
        self.command("reject", self.floor.layout[f"{self.spec.owner}.reject"], name, REJECT_S)

    def finish(self, step: Step, state: State, happened: bool) -> None:
        if not happened or step.load is None:
            return
        floor = self.floor
        load = floor.inventory.loads.get(step.load)
        if load and load.location == self.line.name:  # announced while it was being rejected
            corrections.lost(floor, load, self.id, f"{load.id} went to {step.location}.")
        what = "An unreadable load" if step.load == UNREADABLE else f"{step.load}, not expected,"
        detail = f"{what} stood at {self.line.name}, and is now at {step.location}."
        floor.alarms.end("load_rejected", self.id)
        floor.alarms.sound(
            "load_rejected", self.id, detail, device=self.id, load=step.load, location=step.location
        )


class Outfeed(Device):
    def __init__(self, floor: Floor, name: str) -> None:
        super().__init__(floor, name)
        self.line = floor.layout[self.spec.start]
        self.room = 0

    def observe(self, state: State) -> None:
        had_room, self.room = self.room > 0, state.room or 0
        if self.room and not had_room:
            self.floor.touch(self.line)

    def filled(self) -> None:
        """A drop has ended, and the report that counts it may come after the next decision."""
        if 0 < self.room <= NEARLY_FULL:
            self.room -= 1

    def has_room(self) -> bool:
        return self.usable and self.room > 0 and self.floor.inventory.has_room(self.line)

    def why_full(self) -> Wait:
        return Wait("outfeed_full", f"{self.line.name} is full.") if self.usable else self.why()
