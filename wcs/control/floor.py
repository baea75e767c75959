"""What all parts of the controller share: the time, the loads, the outbox, and who to wake."""

import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from random import Random
from typing import Protocol

from wcs.control.alarms import Alarms
from wcs.control.errors import Wait
from wcs.control.outbox import Outbox
from wcs.control.records import Alarm, DeviceRecord, LotHold, Record, Stop
from wcs.inventory.demand import Demand, SkuDemand
from wcs.inventory.inventory import Inventory
from wcs.inventory.load import Load, Trip, expiry_unix_s
from wcs.policies.strategies import strategy_of
from wcs.policies.views import SiteView
from wcs.protocol.events import Event
from wcs.site.layout import Layout
from wcs.site.places import MISSING, UNLIMITED, Place

Decision = Callable[[], None]
Stopwatch = Callable[[str, Decision], Decision]
# Moves a plant time, so that it is as far off by the wall clock as before a change of speed.
Shift = Callable[[float], float]


class Equipment(Protocol):
    """The controller of one table of the site file."""

    def changed(self, place: Place) -> None:
        """A load has come to or left one of its locations, or is newly wanted there."""

    def review(self) -> None:
        """A device or location of its own has gone down, or come back."""

    def why(self, load: Load, place: Place) -> Wait:
        """What a load at one of its locations waits for."""


class Station(Protocol):
    @property
    def down(self) -> bool:
        """Nothing should be sent to it."""


class Handler(Protocol):
    """A device, as those see it who only ask what it is doing with a load."""

    id: str
    down: bool

    def why(self) -> Wait: ...

    def could_put_back(self) -> bool: ...


@dataclass(frozen=True, slots=True)
class Run:
    """How this run of the controller differs from any other."""

    epoch: int
    speed: float  # plant seconds to a second of the wall clock
    seed: int
    stopwatch: Stopwatch


class Floor:
    def __init__(
        self, layout: Layout, run: Run, now_s: float, demand: Demand, alarms: Iterable[Alarm]
    ) -> None:
        self.site = layout.site
        self.layout = layout
        self.run = run
        self.now_s = now_s
        self.strategy = strategy_of(self.site)
        self.inventory = Inventory(layout)
        self.view = SiteView(self.inventory, demand, self.site.classes, Random(run.seed), now_s)
        self.out = Outbox()
        self.alarms = Alarms(alarms, lambda: self.now_s, self.keep, self.tell)
        self.operator: str | None = None  # whose verb is being carried out
        self.stops: dict[str, Stop] = {}
        self.lot_holds: dict[tuple[str, str | None], LotHold] = {}  # by lot and SKU
        self.origin_unix_s = 0.0  # the calendar's time at plant time 0
        self.device_records: dict[str, DeviceRecord] = {}
        self.equipment: dict[str, Equipment] = {}
        self.stations: dict[str, Station] = {}
        self.handlers: dict[str, Handler] = {}  # by device
        self.in_hand: dict[str, Handler] = {}  # by load: the device whose step names it
        self.queues: dict[str, Place] = {}  # by destination, where a place must be kept ahead
        self.woken: dict[Decision, None] = {}  # to be taken before the next message
        self.watchers: defaultdict[str, list[Decision]] = defaultdict(list)  # by location
        self.on_move: list[Callable[[Load, Place], None]] = []
        self.on_stock: list[Callable[[Load], None]] = []  # what orders can have of it changed
        self.on_count: list[Callable[[Load, int], None]] = []  # a station has counted its units
        self.watches: list[Decision] = []  # begun where the link is not perfect; each goes on
        self.on_review: list[Decision] = []
        self.on_speed: list[Callable[[Shift], None]] = []
        self._timers: list[tuple[float, int, Decision, bool]] = []
        self._timer_count = itertools.count()

    def keep(self, record: Record, kept: bool = True) -> None:
        self.out.records[record] = kept

    def keep_demand(self, changed: Iterable[SkuDemand]) -> None:
        self.out.records.update(dict.fromkeys(changed, True))
        self.out.records.update(dict.fromkeys(self.view.demand.forget_faded(), False))

    def tell(self, event: Event) -> None:
        event.by = self.operator
        self.out.events.append(event)

    def wall_s(self, seconds: float) -> float:
        """A span of the wall clock, in plant seconds."""
        return seconds * self.run.speed

    def at(self, time_s: float, action: Decision, *, wall: bool = False) -> None:
        """A `wall` timer ends a span of the wall clock, and so moves when the speed changes."""
        heapq.heappush(self._timers, (time_s, next(self._timer_count), action, wall))

    def set_speed(self, speed: float) -> None:
        now_s, ratio = self.now_s, speed / self.run.speed

        def shift(time_s: float) -> float:
            return now_s + (time_s - now_s) * ratio

        self.origin_unix_s = self.unix_s - now_s / speed
        self.run = replace(self.run, speed=speed)
        self._timers = [(shift(s) if wall else s, n, do, wall) for s, n, do, wall in self._timers]
        heapq.heapify(self._timers)
        for listener in self.on_speed:
            listener(shift)

    @property
    def next_timer_s(self) -> float:
        return self._timers[0][0] if self._timers else math.inf

    def ring_timers(self) -> None:
        while self._timers and self._timers[0][0] <= self.now_s:
            heapq.heappop(self._timers)[2]()

    def decide(self) -> None:
        """Take every decision that something has woken, in the order of waking."""
        woken = self.woken
        while woken:
            decision = next(iter(woken))
            del woken[decision]
            decision()

    def review(self, owner: str) -> None:
        self.woken[self.equipment[owner].review] = None
        for decision in self.on_review:
            self.woken.pop(decision, None)  # it must see what the equipment concludes
            self.woken[decision] = None

    def touch(self, place: Place) -> None:
        if place.kind != "device" and place.owner:
            self.equipment[place.owner].changed(place)
        if place.name in self.watchers:
            for decision in self.watchers[place.name]:
                self.woken[decision] = None

    def move(self, load: Load, place: Place) -> None:
        """The one way in which a load's place changes."""
        if load.location:
            self.touch(self.layout[load.location])
        self.inventory.move(load, place, self.now_s)
        self.out.records[load] = True
        self.touch(place)
        if load.trip and not load.tier:
            for follower in self.inventory.followers(load):
                self.touch(self.layout[follower.location or MISSING])
        for listener in self.on_move:
            listener(load, place)
        if place.leaves:
            self.forget(load)

    def set_trip(self, load: Load, trip: Trip | None) -> None:
        if load.trip and load.trip.to in self.queues:
            self.touch(self.queues[load.trip.to])
        self.inventory.set_trip(load, trip)
        if f"no_room:{load.location}" in self.alarms:  # its carrier has no step whose end wakes it
            self.review(self.layout[load.location or MISSING].owner)
        self.out.records[load] = True
        if load.location:
            self.touch(self.layout[load.location])

    def claim(self, load: Load, aisle: str, tier: int = 0) -> None:
        self.inventory.claim(load, aisle, tier)
        self.out.records[load] = True

    def forget(self, load: Load) -> None:
        if load.trip and load.trip.to in self.queues:
            self.touch(self.queues[load.trip.to])
        self.out.records.update(dict.fromkeys(self.inventory.riders.get(load.id, ()), True))
        self.inventory.remove(load)
        self.out.records[load] = False
        self.alarms.end("load_missing", load.id)
        self.stock_changed(load)

    def stock_changed(self, load: Load) -> None:
        for listener in self.on_stock:
            listener(load)

    @property
    def unix_s(self) -> float:
        return self.origin_unix_s + self.now_s / self.run.speed

    def due_s(self, due: datetime | None) -> float | None:
        """A time of the calendar, as plant time."""
        return (due.timestamp() - self.origin_unix_s) * self.run.speed if due else None

    def is_usable(self, load: Load) -> bool:
        """Neither on hold nor expired. An empty tote is free of the lot that it last held."""
        if load.held or load.quantity == 0:
            return not load.held
        holds, lot = self.lot_holds, load.lot
        if lot and holds and ((lot, None) in holds or (lot, load.sku) in holds):
            return False
        return load.expires is None or expiry_unix_s(load.expires) > self.unix_s

    def is_in_rack(self, load: Load) -> bool:
        """In its slot, or on a carrier that could still put it in one."""
        if load.location is None:
            return False
        if carrier := self.handlers.get(load.location):
            return carrier.could_put_back()
        kind = self.layout[load.location].kind
        return kind == "slot" or (kind == "mixing" and load.id not in self.in_hand)

    def room_at(self, destination: str) -> int:
        """Places in a station's queue that no tote holds, or is on its way to."""
        if (queue := self.queues.get(destination)) is None:
            return UNLIMITED
        bound = self.inventory.bound_for[destination]
        others = sum(load not in bound for load in self.inventory.lines[queue.name])
        return queue.capacity - len(bound) - others

    def why(self, load: Load) -> Wait:
        if load.location is None:
            return Wait("awaiting_load", f"{load.id} has not been seen at {load.sent_to} yet.")
        if load.location == MISSING:
            return Wait("load_missing", f"{load.id} is missing.")
        if handler := self.in_hand.get(load.id) or self.handlers.get(load.location):
            return handler.why()
        place = self.layout[load.location]
        return self.equipment[place.owner].why(load, place)
