"""A merge: it stands at the head of a line, and sends totes round the conveyor loop."""

from device_emulators.device import Device
from device_emulators.world import World
from wcs.protocol.devices import OUT_OF_REACH, Command, Fault
from wcs.site.conveyor import EXIT, INDUCTION, LOOP, SPUR, Conveyor, LoopStation
from wcs.site.places import UNLIMITED, DeviceSpec
from wcs.site.site import Site
from wcs.site.table import tables_of

SEEN_OF_AN_ENDLESS_LINE = 8


def _routes(site: Site, conveyor: Conveyor, line: str) -> dict[str, float | None]:
    """The seconds on the loop to each destination; None for the exit beside the line."""
    stations = tables_of(site.equipment, LoopStation)
    ends = {SPUR: conveyor.exit} | {s.queue: s.position for s in stations}
    starts = ends | {INDUCTION: conveyor.induction}
    for aisle, position in conveyor.aisles.items():
        ends[f"{aisle}.in"] = starts[f"{aisle}.out"] = position
    routes: dict[str, float | None] = {
        end: conveyor.travel_s(starts[line], position) for end, position in ends.items()
    }
    exits = {SPUR: EXIT} | {s.queue: s.id for s in stations}
    if line in exits:
        routes[exits[line]] = None
    return routes


class Merge(Device):
    __slots__ = ("conveyor", "line", "routes", "seen")

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        line = self.line = self.source = world.floor.spot(spec.start)
        line.sensors += (self.notice,)
        self.seen = SEEN_OF_AN_ENDLESS_LINE if line.capacity == UNLIMITED else line.capacity
        conveyor = world.site.conveyor
        self.conveyor = conveyor if conveyor and conveyor.id == spec.owner else None
        self.routes = _routes(world.site, self.conveyor, spec.start) if self.conveyor else {}

    def plan(self, step: Command) -> float | Fault:
        if step.op != "send" or self.conveyor is None:
            return super().plan(step)
        to = step.location
        if to is None or to not in self.routes:
            return Fault(OUT_OF_REACH, f"{self.id} cannot send a tote to {to}.")
        self.target = self.world.floor.spot(to if self.routes[to] is None else LOOP)
        self.handling_s = self.conveyor.handling
        return 0.0

    def apply(self, step: Command) -> None:
        assert self.target and self.conveyor and step.location
        world, load = self.world, self.line.loads[0]
        world.floor.put(load, self.target)
        if (ride_s := self.routes[step.location]) is not None:
            lap_s = self.conveyor.length / self.conveyor.speed
            line = world.floor.spot(step.location)
            world.transit.start(load, line, world.agenda.now_s + ride_s, lap_s)
        self.log("send", step.location, load.id)

    def sense(self) -> None:
        self.loads = tuple([load.label for load in self.line.loads[: self.seen]])
