"""The emulated plant: every device of a site, on one clock that the caller winds."""

from collections import deque
from collections.abc import Callable, Iterable
from random import Random

from device_emulators import snapshot
from device_emulators.agenda import Agenda
from device_emulators.arrivals import Arrivals
from device_emulators.device import Device
from device_emulators.equipment import KINDS
from device_emulators.faults import Faults
from device_emulators.floor import Floor, Load
from device_emulators.following.others import Assumed, Others
from device_emulators.moves import Move
from device_emulators.transit import Transit
from device_emulators.world import World
from wcs.protocol.devices import Command, State
from wcs.protocol.events import Event
from wcs.site.layout import Layout
from wcs.site.site import Site
from wcs.site.stock import StockRow


class Plant:
    """Times are plant seconds. `publish` and `log` must not call back into the plant.

    `speed` only spaces the heartbeats, which follow the wall clock. A `terse` plant is for a link
    that loses nothing: it volunteers no heartbeats and no `busy` states. `saved` takes the place
    of `stock`. Raises ValueError if either does not fit the site.

    What its people have to tell the controller gathers in `requests`, for the caller to send.

    If `emulated` names only some devices, the others are real: give their states to `follow` and
    their commands to `command`. `assumed` is told of each step that goes on by the controller's
    word alone, because news of them was missed. The clock starts no earlier than `start_s`.
    """

    __slots__ = (
        "_agenda", "_arrivals", "_beat_s", "_beating", "_devices", "_speed", "_starts", "_world",
        "faults", "requests",
    )  # fmt: skip

    def __init__(
        self,
        site: Site,
        stock: Iterable[StockRow],
        *,
        publish: Callable[[State], None],
        log: Callable[[Move], None] | None = None,
        seed: int = 0,
        speed: float = 1.0,
        terse: bool = False,
        saved: bytes | None = None,
        emulated: frozenset[str] | None = None,
        assumed: Assumed | None = None,
        start_s: float = 0.0,
    ) -> None:
        before = None if saved is None else snapshot.read(saved, site.name)
        self._starts = before.starts + 1 if before else 1
        agenda = self._agenda = Agenda(max(start_s, before.now_s if before else 0.0))
        floor = Floor(Layout(site))
        rng = Random(f"plant {seed} {self._starts}")
        world = World(site, floor, agenda, Transit(floor, agenda), rng, publish, log, terse)
        self._world, self._devices = world, world.devices
        self.requests = world.requests
        self._arrivals = Arrivals(world)
        self.faults = Faults(world, self._arrivals)

        for spec in (spec for spec in floor.layout.devices.values() if spec.wired):
            device = world.devices[spec.id] = KINDS[spec.kind](spec, world)
            agenda.at(agenda.now_s, device.publish)
        if emulated is not None and world.devices.keys() - emulated:
            world.others = Others(world, emulated, speed, assumed)
            if log is not None:
                world.log = lambda move: log(move) if move.device in emulated else None
        if before:
            snapshot.restore(before, world, self._arrivals)
        else:
            for row in stock:
                load = Load(row.load, row.sku, row.quantity, row.height)
                floor.stock(load, row.location, row.rides_on)
        for device in world.devices.values():
            device.sense()
        self._speed, self._beat_s = speed, agenda.now_s
        self._beating = deque(
            () if terse else (it for it in world.devices.values() if not it.silent)
        )
        if self._beating:
            self._plan_beat()

    def _plan_beat(self) -> None:
        """The devices take turns, so that their heartbeats are spread evenly."""
        self._beat_s += self._world.site.timing.heartbeat * self._speed / len(self._beating)
        self._agenda.at(self._beat_s, self._beat)

    def _beat(self) -> None:
        self._plan_beat()
        self._beating[0].publish()
        self._beating.rotate(-1)

    def set_speed(self, speed: float, now_s: float) -> None:
        """Heartbeats keep their rhythm on the wall clock."""
        agenda = self._agenda
        agenda.run_until(now_s)
        if self._beating:
            self._beat_s = agenda.now_s + (self._beat_s - agenda.now_s) * speed / self._speed
            agenda.cancel(self._beat)
            agenda.at(self._beat_s, self._beat)
        self._speed = speed

    @property
    def now_s(self) -> float:
        return self._agenda.now_s

    @property
    def next_wake_s(self) -> float:
        """When `advance` next has something to do; infinity if never."""
        return self._agenda.next_s

    def advance(self, now_s: float) -> None:
        self._agenda.run_until(now_s)

    def command(self, command: Command, now_s: float) -> None:
        """A command to a device that does not exist is heard by nobody."""
        self._agenda.run_until(now_s)
        device = self._devices.get(command.device)
        if device is not None:
            device.hear(command)
        if (others := self._world.others) is not None:
            others.hear(command)

    def follow(self, state: State, now_s: float) -> None:
        """A state of an emulated device is ignored."""
        self._agenda.run_until(now_s)
        if (others := self._world.others) is not None:
            others.hear(state)

    @property
    def followed(self) -> int:
        """Rises whenever it learns something of the real devices that `save` should keep."""
        return self._world.others.changes if self._world.others else 0

    def event(self, event: Event, now_s: float) -> None:
        self._agenda.run_until(now_s)
        self._arrivals.hear(event)
        for listener in self._world.listeners:
            listener(event)

    def save(self) -> bytes:
        """Steps in progress are saved as if they had not begun."""
        return snapshot.save(self._world, self._arrivals, self._starts)

    def loads(self) -> dict[str, str]:
        """The true location of every load in the plant."""
        loads = self._world.floor.loads.values()
        return {load.id: load.spot.place.name for load in loads if load.spot}

    def device(self, name: str) -> Device:
        """For checkers that know its kind."""
        return self._devices[name]

    def is_busy(self, device: str) -> bool:
        """Whether it is truly in the middle of a step."""
        return self._devices[device].step is not None

    def quantity(self, load: str) -> int | None:
        """What a load truly holds; None if that was never given, or it is not in the plant."""
        found = self._world.floor.loads.get(load)
        return found.quantity if found else None
