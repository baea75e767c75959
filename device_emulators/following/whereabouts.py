"""Moving loads on the word of others, without taking any from an emulated device."""

from collections.abc import Sequence
from typing import TypeVar

from device_emulators.device import Device
from device_emulators.floor import Load, Spot
from device_emulators.world import World
from wcs.protocol.devices import UNREADABLE, Command

REMEMBERED = 10_000  # loads that are out of sight, and loads that have left a line
TRAIL = 4  # places; fewer than a load passes on its way back to any of them

T = TypeVar("T")


def _remember(recent: dict[str, T], load: str, fact: T) -> None:
    recent.pop(load, None)
    recent[load] = fact
    if len(recent) > REMEMBERED:
        del recent[next(iter(recent))]


class Whereabouts:
    def __init__(self, world: World, emulated: frozenset[str], patience_s: float) -> None:
        self.world, self.emulated, self.patience_s = world, emulated, patience_s
        self.reported: dict[Spot, str] = {}  # the lines that a real device reads, and which
        self.doubted: set[str] = set()  # equipment in which steps have been missed
        # The rest are by load.
        self.away: dict[str, Load] = {}  # somewhere among the real devices
        self.due_at: dict[str, str] = {}  # away, and yet to be reported in this line
        self.strays: dict[str, str] = {}  # away, and passed on unheard by this device
        self.left: dict[str, tuple[Spot, float]] = {}  # the last watched line that it left
        self._trails: dict[str, list[Spot]] = {}  # where it has lately been taken from
        self._news_s: dict[str, float] = {}  # when the news came that last moved it

    def known(self, name: str) -> Load | None:
        return self.world.floor.loads.get(name) or self.away.get(name)

    def is_held(self, load: Load) -> bool:
        """By an emulated device, which knows better than any report."""
        spot = load.spot
        return spot is not None and (
            spot.place.name in self.emulated or (spot.gripped and spot.loads[0] is load)
        )

    def has_left(self, name: str | None, line: Spot | None) -> bool:
        return name in self.left and self.left[name or ""][0] is line

    def note_step(self, device: Device, step: Command, heard_s: float) -> None:
        """After its effect. The line's reader may go on reporting the load for a while."""
        source, name = device.source, step.load
        if name and source and all(it.id != name for it in source.loads):
            self._note_passed(name, source)
            _remember(self._news_s, name, heard_s)
            if source.sensors:
                self.note_left(name, source)

    def _note_passed(self, name: str, spot: Spot) -> None:
        _remember(self._trails, name, [*self._trails.get(name, ()), spot][-TRAIL:])

    def has_news(self, name: str | None, since_s: float) -> bool:
        return self._news_s.get(name or "", since_s) > since_s

    def is_past(self, device: Device, step: Command) -> bool:
        """Whether later news has already taken the load beyond a planned step."""
        name, spots = step.load or "", (device.source, device.target)
        load = self.known(name)
        if load and load.spot and load.spot is device.source:
            return False
        arrived = load is not None and load.spot is not None and load.spot is device.target
        return arrived or any(spot in spots for spot in self._trails.get(name, ()))

    def note_left(self, name: str, line: Spot) -> None:
        _remember(self.left, name, (line, self.world.agenda.now_s))

    def expect(self, load: Load, line: Spot) -> None:
        """It is on its way to a line, so a report of it there is news again."""
        self.away.pop(load.id, None)
        self.due_at.pop(load.id, None)
        if self.has_left(load.id, line):
            del self.left[load.id]
        if line in (trail := self._trails.get(load.id, [])):
            del trail[: trail.index(line) + 1]

    def hand_over(self, load: Load, line: Spot) -> None:
        """It has come to a line where only a real device can say that it stands."""
        self.lose_sight(load)
        _remember(self.due_at, load.id, line.place.name)

    def lose_sight(self, load: Load) -> None:
        self.world.transit.stop(load.id)
        self.world.floor.remove(load)
        _remember(self.away, load.id, load)

    def fetch(self, name: str, spot: Spot) -> Load | None:
        """Bring a load to the end of a spot from wherever it was thought to be, if that can be."""
        world = self.world
        load = self.known(name) or world.transit.stop(name) or Load(name)
        if load.spot is not spot:
            if self.is_held(load):
                return None
            was = load.spot
            world.transit.stop(name)
            self.away.pop(name, None)
            self.strays.pop(name, None)
            self.due_at.pop(name, None)
            world.floor.put(load, spot)
            if was is not None:
                self._note_passed(name, was)
                was.changed()
        return load

    def make_way(self, device: Device, step: Command) -> bool:
        """Bring about what a planned step needs, since it must have been so."""
        source, target, name = device.source, device.target, step.load or ""
        if rider := self.world.devices.get(name):
            rider.push(step.location or "")
            return rider.step is None
        if source is not None:
            if source.place.name in self.emulated:
                load = self.known(name)
                if load is None or load.spot is not source:
                    return False
            elif name == UNREADABLE or not (load := self.fetch(name, source)):
                return False
            ahead = source.loads[: source.loads.index(load)]
            self._clear(source, ahead)
            if reader := self.reported.get(source):
                self.strays |= {it.id: reader for it in ahead if it.spot is None}
        if target is not None:
            excess = len(target.loads) + target.promised + 1 - target.capacity
            self._clear(target, target.loads[: max(excess, 0)])
        for spot in (source, target):
            if spot is not None and spot.front is not None:
                self._clear(spot.front, spot.front.loads)
        return source is None or (source.loads[0].id == name and not source.gripped)

    def line_up(
        self, spot: Spot, reported: Sequence[str], gone: Sequence[Load], heard_s: float
    ) -> None:
        """Put what a device reports first in its spot. Loads that it has yet to see stay behind."""
        stale_s = self.world.agenda.now_s - self.patience_s
        for name in [n for n, (at, s) in self.left.items() if at is spot and s < stale_s]:
            if name not in reported:
                del self.left[name]
        names = [n for n in reported if n != UNREADABLE and not self.has_left(n, spot)]
        for name in names:
            load = self.known(name)
            if (load is None or load.spot is not spot) and not self.has_news(name, heard_s):
                self.fetch(name, spot)
                _remember(self._news_s, name, heard_s)
        rank = {name: n for n, name in enumerate(names)}
        self._lose(gone)
        first = int(spot.gripped)
        spot.loads[first:] = sorted(spot.loads[first:], key=lambda it: rank.get(it.id, len(names)))
        self._clear(spot, spot.loads[spot.capacity :])

    def _clear(self, spot: Spot, loads: Sequence[Load]) -> None:
        self._lose(loads)
        spot.changed()

    def _lose(self, loads: Sequence[Load]) -> None:
        for load in [load for load in loads if not self.is_held(load)]:
            self.lose_sight(load)
