"""Loads that real devices moved unheard, and that no later state will show."""

from functools import partial

from device_emulators.floor import Spot
from device_emulators.following.whereabouts import Whereabouts
from wcs.protocol.devices import Command, Fault, Op
from wcs.protocol.events import Event


class Strays:
    def __init__(self, loads: Whereabouts, lines: list[Spot]) -> None:
        """`lines` are those that only an emulated device reports in full."""
        self._loads, self._world, self._lines = loads, loads.world, lines
        self._watched: set[str] = set()

    def watch(self) -> None:
        agenda, conveyor = self._world.agenda, self._world.site.conveyor
        for name in self._loads.strays:
            if name not in self._watched:
                self._watched.add(name)
                wait_s = 0.0
                if conveyor and self._can("send", name):  # it may yet come to a real line
                    wait_s = conveyor.length / conveyor.speed + self._loads.patience_s
                agenda.at(agenda.now_s + wait_s, partial(self._turn_up, name))

    def _can(self, op: Op, name: str) -> list[Spot]:
        """The lines to which the device that had it could have passed it on."""
        device = self._world.devices[self._loads.strays[name]]
        return [
            line
            for line in self._lines
            if not isinstance(device.plan(Command(op, 0, location=line.place.name)), Fault)
        ]

    def _turn_up(self, name: str) -> None:
        """The controller routes a tote on from wherever it is read, but cannot from nowhere."""
        self._watched.discard(name)
        loads = self._loads
        if name not in loads.strays:
            return
        lines = self._can("drop", name) or self._can("send", name)
        del loads.strays[name]
        if lines and (load := loads.away.pop(name, None)):
            # A line before an exit comes last, as the tote would be sent out from there.
            line = min(lines, key=lambda line: (line.place.kind != "infeed", not line.has_room))
            self._world.transit.start(load, line, self._world.agenda.now_s, loads.patience_s)

    def announced(self, event: Event) -> None:
        """A real infeed may have reported the load before its store was heard of."""
        if event.load and (load := self._world.floor.loads.get(event.load)) and not load.sku:
            load.sku, load.quantity, load.height = event.sku, event.quantity, event.height

    def placed(self, event: Event) -> None:
        """Events wait at the broker, so they tell what was done while the plant was away."""
        world, loads = self._world, self._loads
        spot, load = world.floor.find(event.location), loads.known(event.load or "")
        if spot is None or load is None or not (spot.place.leaves or spot.place.depth):
            return
        loads.strays.pop(load.id, None)
        loads.due_at.pop(load.id, None)
        if (was := load.spot) and was.place.kind == "infeed" and spot.place.depth:
            loads.note_left(load.id, was)
            if not spot.loads:
                loads.fetch(load.id, spot)
            elif not loads.is_held(load):
                loads.lose_sight(load)
                was.changed()
        elif was and was.place.depth and spot.place.leaves:
            loads.doubted.add(was.place.owner)
            if not loads.is_held(load):
                loads.lose_sight(load)
