"""One real device. Its emulator is kept as a mute stand-in, which repeats each step that it ends.

A step is known from its overheard command, or else from what changed on board. One that the floor
does not allow yet waits for news of the other devices, which puts their messages in order.
"""

from collections import deque
from math import inf

from device_emulators.device import Device
from device_emulators.following.view import View
from device_emulators.following.whereabouts import Whereabouts
from wcs.protocol.devices import UNREADABLE, Command, Fault, State

BOOTS_REMEMBERED = 8
COMMANDS_REMEMBERED = 64


class Follower:
    def __init__(self, device: Device, view: View | None, loads: Whereabouts) -> None:
        self.device, self.view, self.loads = device, view, loads
        self.boot: str | None = None
        self.settled = 0  # the last step that has been accounted for
        self.commands: dict[tuple[str | None, int | None], Command] = {}  # by boot and seq
        self.heard_s = -inf
        self._state: State | None = None  # the newest
        self._state_s = -inf
        self._old_boots: deque[str | None] = deque(maxlen=BOOTS_REMEMBERED)
        self._ends: dict[int, tuple[State, float]] = {}  # by step, a state after it and its time
        self._levelled: State | None = None
        self._location: str | None = None  # as last reported and taken over
        self._unfinished: Command | None = None  # a person, or a coasting drive, may yet finish it
        self._seen: tuple[str, ...] = ()  # the loads that it reported last
        self._missed = False  # a step, since the stand-in last agreed with a state

    def overhear(self, command: Command) -> None:
        if command.seq is None or (command.boot == self.boot and command.seq <= self.settled):
            return
        key = command.boot, command.seq
        if key not in self.commands or command.epoch >= self.commands[key].epoch:
            self.commands[key] = command
        if len(self.commands) > COMMANDS_REMEMBERED:
            del self.commands[next(iter(self.commands))]

    def hear(self, state: State) -> None:
        now_s = self.device.world.agenda.now_s
        if state.boot != self.boot:
            # A late state of an unseen older boot can displace the true one, which then goes on.
            if state.boot in self._old_boots and now_s - self.heard_s < self.loads.patience_s:
                return
            self._meet(state)
        self.heard_s = now_s
        if self._state is None or state.n > self._state.n:
            self._state, self._state_s = state, now_s
        ended = state.seq - (state.status == "busy")
        if ended > self.settled:
            first, since_s = self._ends.get(ended, (state, now_s))
            self._ends[ended] = (state if state.n < first.n else first), since_s

    def _meet(self, state: State) -> None:
        self.catch_up(inf)
        if self.boot is not None:
            self._old_boots.append(self.boot)
            self._miss()
        if cut_off := [step for step in self.commands.values() if step.boot == self.boot]:
            self._unfinished = cut_off[-1]
        self.commands = {key: step for key, step in self.commands.items() if key[0] != self.boot}
        self.boot, self.settled, self._state = state.boot, 0, None

    @property
    def is_behind(self) -> bool:
        return bool(self._ends) or self._state is not self._levelled

    def catch_up(self, overdue_s: float) -> bool:
        """Steps that had ended by `overdue_s` wait no longer. Returns whether any was settled."""
        before = self.settled
        while self._ends:
            heard_s = min(since_s for _, since_s in self._ends.values())
            if not self._settle_next(heard_s, overdue=heard_s <= overdue_s):
                return self.settled > before
            self._ends = {seq: end for seq, end in self._ends.items() if seq > self.settled}
        if (state := self._state) and state is not self._levelled:
            self._levelled = state
            if state.seq - (state.status == "busy") >= self.settled:
                self._level(state)
        return self.settled > before

    def presume_done(self, load: str | None, location: str | None) -> None:
        """The controller has gone on with this load or place, so it has heard the step end."""
        step = self.commands.get((self.boot, self.settled + 1))
        if step and (step.load == load or step.location == location):
            self._repeat(step, self.device.world.agenda.now_s, force=True)
            self._pass(self.settled + 1)

    def _settle_next(self, heard_s: float, *, overdue: bool) -> bool:
        seq = self.settled + 1
        step, after = self.commands.get((self.boot, seq)), self.commands.get((self.boot, seq + 1))
        end = self._ends[seq][0] if seq in self._ends else None
        if (end and end.status == "failed") or (not end and after and after.op == "reset"):
            self._unfinished = step
        elif step := step or (self._deduce(end) if end else None):
            if step.op != "reset" and not self._repeat(step, heard_s, force=overdue):
                return False
        elif overdue:
            self._miss()
            known = [s for boot, s in self.commands if boot == self.boot and s] + [*self._ends]
            seq = max(seq, min(s for s in known if s >= seq) - 1)
        else:
            return False
        self._pass(seq)
        return True

    def _pass(self, seq: int) -> None:
        self.settled = seq
        self.commands.pop((self.boot, seq), None)

    def _miss(self) -> None:
        self._missed = True
        self.loads.doubted.add(self.device.owner)
        if self.view:
            self.loads.doubted.add(self.view.spot.place.owner)

    def _deduce(self, state: State) -> Command | None:
        """The one step of a carrier that leads from the stand-in's state to this one."""
        device = self.device
        device.sense()
        had, has = device.loads, state.loads
        step = Command("move", 0, location=state.location)
        if has and has[:-1] == had:
            step.op, step.load = "pick", has[-1]
        elif had and had[1:] == has:
            step.op, step.load = "drop", had[0]
        elif has != had:
            return None
        return None if isinstance(device.plan(step), Fault) else step

    def _repeat(self, step: Command, heard_s: float, *, force: bool) -> bool:
        """Returns whether the step is dealt with."""
        device, loads = self.device, self.loads
        if isinstance(device.plan(step), Fault):
            if not force:
                return False
            if not device.push(step.location or "") or isinstance(device.plan(step), Fault):
                self._miss()
                return True
        if step.op != "move" and device.check(step) is not None:
            if loads.is_past(device, step):
                return True
            if not force:
                return False
            self._miss()
            if loads.has_news(step.load, heard_s) or not loads.make_way(device, step):
                return True
        device.apply(step)
        loads.note_step(device, step, heard_s)
        device.sense()
        device.announce()
        return True

    def _level(self, state: State) -> None:
        """Make the stand-in agree with a state, whatever steps led there."""
        device, view = self.device, self.view
        device.sense()
        step = self._unfinished
        if step and (step.load in device.loads) != (step.load in state.loads):
            self._unfinished = None
            self._repeat(step, self._state_s, force=True)
        elif state.status == "done":
            self._unfinished = None
        if view and view.depth:
            self._level_loads(view, state)
        elif view and state.room is not None:
            view.spot.blocked = view.spot.place.leaves and state.room == 0
        elif state.loads != device.loads and (step := self._deduce(state)):
            self._repeat(step, self._state_s, force=True)  # it carries devices
        # Only a change counts: a shuttle may learn late that an emulated lift has moved it.
        if state.location != self._location and device.push(state.location or ""):
            self._location = state.location
        self._missed = False

    def _level_loads(self, view: View, state: State) -> None:
        spot, loads = view.spot, self.loads
        on_board = spot.place.kind == "device"
        if on_board and not self._missed and (step := self._deduce(state)) and step.op != "move":
            self._repeat(step, self._state_s, force=True)
        sees_all = len(state.loads) < view.depth and UNREADABLE not in state.loads
        gone = [
            load
            for load in spot.loads
            if load.id not in state.loads
            and (load.id in self._seen or (sees_all and (on_board or self._missed)))
        ]
        loads.line_up(spot, state.loads, gone, self._state_s)
        self._seen = state.loads
        if self._missed:
            due = [name for name, line in loads.due_at.items() if line == spot.place.name]
            for name in (*due, *(load.id for load in gone)):
                if name in loads.away:
                    loads.strays[name] = self.device.id
