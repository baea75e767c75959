"""The plant as JSON, to carry it across a restart of the emulator."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, TypeAdapter, ValidationError

from device_emulators.arrivals import Arrivals
from device_emulators.floor import Load
from device_emulators.following.others import Others
from device_emulators.world import World
from wcs.protocol.devices import Command, Mode

VERSION = 1

Seconds = Annotated[float, Field(ge=0, allow_inf_nan=False)]


@dataclass(slots=True)
class SavedLoad:
    id: str
    location: str | None = None  # None while it is still outside
    sku: str | None = None
    quantity: int | None = None
    height: float | None = None
    unreadable: bool = False
    rides_on: str | None = None


@dataclass(slots=True)
class SavedJourney:
    load: str
    line: str
    due_s: Seconds
    retry_s: Annotated[Seconds, Field(gt=0)]


@dataclass(slots=True)
class SavedDevice:
    selector: Mode
    halted: bool
    own: dict[str, str]


@dataclass(slots=True)
class SavedFollower:
    boot: str | None
    settled: int
    commands: list[Command]


@dataclass(slots=True)
class SavedOthers:
    followers: dict[str, SavedFollower]
    away: list[SavedLoad]
    strays: dict[str, str]
    due_at: dict[str, str]
    left: dict[str, str]
    doubted: list[str]


@dataclass(slots=True)
class Header:
    version: int


@dataclass(slots=True)
class Snapshot(Header):
    site: str
    starts: int  # so that a restored plant has new boots even under the same seed
    now_s: Seconds
    loads: list[SavedLoad]  # those of one line in their order
    journeys: list[SavedJourney]
    devices: dict[str, SavedDevice]
    blocked: list[str]
    seen: dict[str, list[int]]
    others: SavedOthers | None = None


_HEADER = TypeAdapter(Header)
_SNAPSHOT = TypeAdapter(Snapshot)


def save(world: World, arrivals: Arrivals, starts: int) -> bytes:
    spots, journeys = world.floor.spots, world.transit.journeys.values()
    hosts = [(host, name) for name, spot in spots.items() for host in spot.loads]
    loads = [_saved(load, name) for host, name in hosts for load in (host, *host.riders)]
    loads += [_saved(journey.load, None) for journey in journeys if journey.load.spot is None]
    snapshot = Snapshot(
        VERSION,
        world.site.name,
        starts,
        world.agenda.now_s,
        loads,
        [SavedJourney(j.load.id, j.line.place.name, j.due_s, j.retry_s) for j in journeys],
        {d.id: SavedDevice(d.selector, d.halted, d.save()) for d in world.devices.values()},
        [name for name, spot in spots.items() if spot.blocked],
        arrivals.seen,
        _saved_others(world.others) if world.others else None,
    )
    return _SNAPSHOT.dump_json(snapshot, exclude_defaults=True)


def _saved(load: Load, location: str | None) -> SavedLoad:
    goods, host = (load.sku, load.quantity, load.height), load.host.id if load.host else None
    return SavedLoad(load.id, location, *goods, load.unreadable, host)


def _saved_others(others: Others) -> SavedOthers:
    loads = others.loads
    return SavedOthers(
        {
            name: SavedFollower(it.boot, it.settled, list(it.commands.values()))
            for name, it in others.followers.items()
        },
        [_saved(load, None) for load in loads.away.values()],
        loads.strays,
        loads.due_at,
        {name: line.place.name for name, (line, _) in loads.left.items()},
        sorted(loads.doubted),
    )


def _load(row: SavedLoad) -> Load:
    return Load(row.id, row.sku, row.quantity, row.height, row.unreadable)


def read(saved: bytes, site: str) -> Snapshot:
    """Raises ValueError."""
    try:
        if (version := _HEADER.validate_json(saved).version) != VERSION:
            raise ValueError(f"the saved plant has format {version}; this release reads {VERSION}")
        snapshot = _SNAPSHOT.validate_json(saved)
    except ValidationError as error:
        cause = error.errors()[0]
        where = "".join(f"{part}: " for part in cause["loc"])
        raise ValueError(f"this is not a saved plant: {where}{cause['msg']}") from None
    if snapshot.site != site:
        raise ValueError(f"the saved plant is of site {snapshot.site!r}, not {site!r}")
    return snapshot


def restore(snapshot: Snapshot, world: World, arrivals: Arrivals) -> None:
    """Raises ValueError if the site has lost a place that is in use."""
    floor = world.floor
    loads = {}
    for row in snapshot.loads:
        load = loads[row.id] = _load(row)
        if row.location is not None:
            floor.stock(load, row.location, row.rides_on)
    for journey in snapshot.journeys:
        line = floor.find(journey.line)
        if line is None or journey.load not in loads:
            raise ValueError(f"load {journey.load} cannot go on to {journey.line}")
        due_s = max(journey.due_s, world.agenda.now_s)
        world.transit.start(loads[journey.load], line, due_s, journey.retry_s)
    for name in snapshot.blocked:
        if (spot := floor.find(name)) is not None:
            spot.blocked = True
    new = SavedDevice("auto", False, {})
    devices = [(device, snapshot.devices.get(name, new)) for name, device in world.devices.items()]
    # Those with a saved position go first, so that the rest see what is left free.
    for device, saved in sorted(devices, key=lambda pair: not pair[1].own):
        device.switch(saved.selector, saved.halted)
        device.restore(saved.own)
    arrivals.seen = snapshot.seen
    if snapshot.others and world.others:
        _restore_others(snapshot.others, world.others)


def _restore_others(saved: SavedOthers, others: Others) -> None:
    """The choice of devices may have changed since."""
    loads = others.loads
    for name, row in saved.followers.items():
        if follower := others.followers.get(name):
            follower.boot, follower.settled = row.boot, row.settled
            for command in row.commands:
                follower.overhear(command)
    loads.away = {row.id: _load(row) for row in saved.away}
    loads.strays = {load: by for load, by in saved.strays.items() if by in others.followers}
    for load, name in saved.left.items():
        if line := loads.world.floor.find(name):
            loads.note_left(load, line)
    loads.due_at, loads.doubted = saved.due_at, set(saved.doubted)
