"""The devices that are not emulated here, and the emulated steps that wait for news of them."""

from collections.abc import Callable
from math import inf

from device_emulators.agenda import Action
from device_emulators.codes import ON_LIFT
from device_emulators.device import Device
from device_emulators.following.follower import Follower
from device_emulators.following.strays import Strays
from device_emulators.following.view import view_of
from device_emulators.following.whereabouts import Whereabouts
from device_emulators.world import World
from wcs.protocol.devices import OUT_OF_REACH, Command, Fault, State

PATIENCE_BEATS = 2.0  # so that one lost heartbeat is outlasted
OVERDUE_BEATS = 1.25

Assumed = Callable[[Command], None]


class Others:
    def __init__(
        self, world: World, emulated: frozenset[str], speed: float, assumed: Assumed | None
    ) -> None:
        self._world, self._assumed = world, assumed
        self._beat_s = world.site.timing.heartbeat * speed
        self._start_s = world.agenda.now_s
        self.loads = Whereabouts(world, emulated, PATIENCE_BEATS * self._beat_s)
        self.followers: dict[str, Follower] = {}
        self._behind: dict[Follower, None] = {}
        self._waiting: dict[Device, tuple[Command, Action, float]] = {}
        self._retried: tuple[Device, float] | None = None
        self._check_s = inf
        self.changes = 0  # counts what a saved plant should not forget

        views = {name: view for name, it in world.devices.items() if (view := view_of(it))}
        # Of the devices that watch one line, the one that sees most of it is believed.
        ranked = sorted(views, key=lambda name: (views[name].depth, name in emulated))
        readers = {views[name].spot: name for name in ranked}
        for name, device in world.devices.items():
            if name not in emulated:
                device.silent = True
                view = views[name] if name in views and readers[views[name].spot] == name else None
                self.followers[name] = Follower(device, view, self.loads)
        lines = {spot: name for spot, name in readers.items() if spot.sensors and views[name].depth}
        world.transit.whereabouts = self.loads
        self.loads.reported = {spot: name for spot, name in lines.items() if name not in emulated}
        self.strays = Strays(self.loads, [spot for spot, name in lines.items() if name in emulated])

    def hear(self, message: State | Command) -> None:
        if (follower := self.followers.get(message.device)) is None:
            return
        if isinstance(message, State):
            follower.hear(message)
        else:
            follower.overhear(message)
            self.changes += message.seq is not None
        self._behind[follower] = None
        self.review()

    def review(self) -> None:
        """Go on with whatever waited, for as long as one thing leads to another."""
        agenda, patience_s = self._world.agenda, self.loads.patience_s
        self._catch_up(agenda.now_s - patience_s)
        for device, (step, retry, since_s) in list(self._waiting.items()):
            del self._waiting[device]
            if device.step is step:
                if agenda.now_s >= since_s + patience_s:
                    self._stop_waiting(device, step)
                self._retried = device, since_s
                retry()
                self._retried = None
        self.strays.watch()
        self._check_later()

    def _catch_up(self, overdue_s: float) -> None:
        while sum([follower.catch_up(overdue_s) for follower in self._behind]):
            self.changes += 1
        self._behind = {follower: None for follower in self._behind if follower.is_behind}

    def _check_later(self) -> None:
        agenda = self._world.agenda
        if (self._behind or self._waiting) and not agenda.now_s < self._check_s < inf:
            self._check_s = agenda.now_s + self._beat_s / 8
            agenda.at(self._check_s, self.review)

    def stepped(self, device: Device, step: Command) -> None:
        """An emulated device has ended a step."""
        self.loads.note_step(device, step, self._world.agenda.now_s)

    def may_explain(self, device: Device, fault: Fault, retry: Action, *, planned: bool) -> bool:
        """Whether a step that cannot go on should wait, since the controller may know more."""
        world, step = self._world, device.step
        assert step is not None
        if not planned and (
            fault.code not in (ON_LIFT, OUT_OF_REACH) or not world.floor.find(step.location)
        ):
            return False
        now_s = since_s = world.agenda.now_s
        if self._retried and self._retried[0] is device:
            since_s = self._retried[1]
        if now_s >= since_s + self.loads.patience_s:
            return False
        if now_s > self._start_s + self.loads.patience_s and not self._neighbours(device):
            return False
        self._waiting[device] = step, retry, since_s
        self._check_later()
        return True

    def _owners(self, device: Device) -> set[str]:
        spots = device.source, device.target
        return {device.owner} | {spot.place.owner for spot in spots if spot}

    def _neighbours(self, device: Device) -> list[Follower]:
        """Those that have been heard, and that work in the equipment where its step does."""
        owners, layout = self._owners(device), self._world.floor.layout
        return [
            it
            for it in self.followers.values()
            if (it.boot or it.commands)
            and (it.device.owner in owners or layout[it.device.location].owner in owners)
        ]

    def _stop_waiting(self, device: Device, step: Command) -> None:
        """Take the controller's word, but only where news is known to have been missed."""
        self._catch_up(inf)
        neighbours = self._neighbours(device)
        for follower in neighbours:
            if _is_impossible(device, step):
                follower.presume_done(step.load, step.location)
        overdue_s = self._world.agenda.now_s - OVERDUE_BEATS * self._beat_s
        if _is_impossible(device, step) and (
            self._owners(device) & self.loads.doubted
            or any(follower.heard_s < overdue_s for follower in neighbours)
        ):
            if isinstance(device.plan(step), Fault):
                device.push(step.location or "")
            if not isinstance(device.plan(step), Fault) and step.op != "move":
                self.loads.make_way(device, step)
            if self._assumed and not _is_impossible(device, step):
                self._assumed(step)
        self.changes += 1


def _is_impossible(device: Device, step: Command) -> bool:
    return isinstance(device.plan(step), Fault) or bool(step.op != "move" and device.check(step))
