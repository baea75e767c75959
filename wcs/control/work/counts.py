"""Count tasks: call a load to a station when it is free, and end when the station has answered."""

from dataclasses import replace

from wcs.control import corrections
from wcs.control.aisle import Aisle
from wcs.control.errors import NotKnownYet, Refusal, Wait
from wcs.control.floor import Floor
from wcs.control.records import Task
from wcs.control.work import sourcing
from wcs.control.work.ledger import End, Ledger
from wcs.control.work.waitlists import Waitlists
from wcs.control.work.walls import Walls
from wcs.inventory.load import Load, Trip
from wcs.protocol.events import Event
from wcs.protocol.work import CountTask
from wcs.site.places import MISSING, Place


class Counts:
    def __init__(
        self, floor: Floor, ledger: Ledger[Task], aisles: dict[str, Aisle], end: End
    ) -> None:
        self.floor, self.ledger, self.aisles, self._end = floor, ledger, aisles, end
        self.by_load: dict[str, Task] = {}
        # A waiting task is looked at again only when what it waits for has changed.
        self._to_try: dict[Task, None] = {}
        self._queued = Waitlists[tuple[str, ...]]()  # by the stations that would do
        self._stuck: dict[Task, None] = {}
        self._walled_in: dict[Task, None] = {}
        self._walls = Walls(floor, self.by_load.get, end)
        self._running: dict[Task, None] = {}
        floor.on_count.append(self._counted)
        floor.on_stock.append(self._changed)
        floor.on_move.append(self._moved)
        floor.on_review.append(self._review)
        for queue in floor.queues.values():
            floor.watchers[queue.name].insert(0, self._call)

    def accept(self, request: CountTask) -> None:
        name = request.load
        if (load := self.floor.inventory.loads.get(name)) is None:
            raise NotKnownYet("unknown_load", f"There is no load {name}.", ("load", name))
        if other := self.by_load.get(name):
            raise Refusal("already_requested", f"Task {other.id} is counting {name} already.")
        if load.location == MISSING:
            raise Refusal("load_missing", f"{name} is missing.")
        if load.aisle and not self.aisles[load.aisle].counted_at:
            raise Refusal("unreachable", f"No station can be reached from {load.aisle}.")
        task = Task(request.id, request, self.floor.now_s, load=name, priority=request.priority)
        self.ledger.accept(task).load = name
        self.follow(task)

    def follow(self, task: Task) -> None:
        self.by_load[task.load or ""] = task
        if task.stage == "running":
            self._running[task] = None
            self._walls.look_at(self._load(task))
        else:
            self._to_try[task] = None
        self.floor.woken[self._call] = None

    def _load(self, task: Task) -> Load:
        return self.floor.inventory.loads[task.load or ""]

    def _changed(self, load: Load) -> None:
        if task := self.by_load.get(load.id):
            if load.id not in self.floor.inventory.loads or load.location == MISSING:
                self._end(task, "failed", "load_missing", f"{load.id} is missing, or has left.")
            else:
                self.follow(task)

    def _moved(self, load: Load, place: Place) -> None:
        if place.kind == "slot":
            self._changed(load)
        for task in self._walled_in:
            if task.load != load.id and not sourcing.is_walled_in(self.floor, self._load(task)):
                self.follow(task)

    def _review(self) -> None:
        self._to_try |= self._stuck | self._walled_in
        self._stuck = {}
        self._call()

    def _call(self) -> None:
        for task in [task for task in self._running if not self._is_called(task)]:
            del self._running[task]
            self.ledger.advance(task, "waiting")
            self._to_try[task] = None
        tasks, self._to_try = self._to_try, {}
        for task in tasks:
            if stations := self._stations_for(task):
                self._queued.add(stations, task)
        for stations, queued in self._queued.lists.items():
            while queued and (to := self._roomiest(stations)):
                first = self._queued.pop(stations)
                if first and self._stations_for(first) == stations:
                    self._start(first, to)

    def _stations_for(self, task: Task) -> tuple[str, ...]:
        """Empty if it cannot start. It is then kept with those that wait for the same."""
        if task.stage != "waiting":
            return ()
        floor, load = self.floor, self._load(task)
        self._walled_in.pop(task, None)
        if load.aisle and not self.aisles[load.aisle].counted_at:
            self._end(task, "failed", "unreachable", f"{load.id} is now in {load.aisle}.")
        elif self._is_free(load):
            return tuple(self.aisles[load.aisle or ""].counted_at)
        elif sourcing.is_walled_in(floor, load):
            self._walled_in[task] = None
            self._walls.look_at(load)
        else:
            self._stuck[task] = None
        return ()

    def _start(self, task: Task, to: str) -> None:
        self._running[task] = None
        self.ledger.advance(task, "running")
        trip = Trip(to, task.since_s, task.priority, returns=True, count=task.id)
        self.floor.set_trip(self._load(task), trip)

    def _is_called(self, task: Task) -> bool:
        trip = self._load(task).trip
        return trip is not None and trip.count == task.id

    def _is_free(self, load: Load) -> bool:
        """It may be on hold, expired, or reserved: its retrieval may come `after` the count."""
        floor = self.floor
        in_slot = floor.layout[load.location or MISSING].kind == "slot"
        return in_slot and not load.trip and not sourcing.is_stuck(floor, self.aisles, load)

    def _roomiest(self, stations: tuple[str, ...]) -> str | None:
        floor = self.floor
        working = [
            to
            for to in stations
            if floor.room_at(to) > 0 and not floor.stations[floor.queues[to].owner].down
        ]
        return max(working, key=floor.room_at, default=None)

    def _counted(self, load: Load, units: int) -> None:
        """The task may have been cancelled meanwhile. What was seen is true all the same."""
        if units != load.quantity:
            corrections.recount(self.floor, load, None, units, "counted")
        if task := self.by_load.get(load.id):
            task.location = load.location
            self._end(task, "completed", None, None)

    def withdraw(self, task: Task) -> None:
        """It is never too late: a load that is out goes back."""

    def reprioritize(self, task: Task) -> None:
        load = self._load(task)
        if task.stage == "waiting":
            self.follow(task)
        elif load.trip and self._is_called(task):
            self.floor.set_trip(load, replace(load.trip, priority=task.priority))

    def release(self, task: Task, event: Event) -> None:
        del self.by_load[task.load or ""]
        for index in (self._running, self._stuck, self._walled_in):
            index.pop(task, None)
        self._queued.discard(task)
        if load := self.floor.inventory.loads.get(task.load or ""):
            if task.stage == "completed":
                event.sku, event.quantity, event.lot = load.sku, load.quantity, load.lot
            if load.trip and load.trip.count == task.id:
                # At its station it stays until that lets it go, as a step may be under way.
                stays = not self.floor.is_in_rack(load)
                self.floor.set_trip(load, replace(load.trip, count=None) if stays else None)
                self.floor.stock_changed(load)

    def why(self, task: Task) -> Wait:
        load = self._load(task)
        if task.stage == "waiting" and self._is_free(load):
            return Wait("station_full", f"No working station has a place free for {load.id}.")
        return self.floor.why(load)
