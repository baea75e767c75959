"""Retrieval tasks: reserve a load, send it on its trip when it may go, and end when it is out."""

from collections import deque
from dataclasses import replace
from functools import partial

from wcs.control.aisle import Aisle
from wcs.control.errors import NotKnownYet, Refusal, Wait
from wcs.control.floor import Floor
from wcs.control.records import Task
from wcs.control.work import sourcing
from wcs.control.work.ledger import End, Ledger
from wcs.control.work.stores import Stores
from wcs.control.work.waitlists import Waitlists
from wcs.control.work.walls import Walls
from wcs.inventory.load import Load, Trip
from wcs.protocol.work import RetrieveTask
from wcs.site.places import MISSING, Place


class Retrievals:
    def __init__(self, floor: Floor, ledger: Ledger[Task], stores: Stores, end: End) -> None:
        self.floor, self.ledger, self.stores, self._end = floor, ledger, stores, end
        self.aisles = stores.aisles
        self.by_load: dict[str, Task] = {}
        self._followers: dict[str, dict[Task, None]] = {}  # by the task that they come after
        self._to_try: deque[Task] = deque()
        self._queued = Waitlists[str]()  # by destination
        self._walls = Walls(floor, self._running_for, end)
        floor.on_stock.append(self._stock_changed)
        for to, queue in floor.queues.items():
            floor.watchers[queue.name].insert(0, partial(self._fill, to))

    def accept(self, request: RetrieveTask, after_found: bool) -> None:
        floor = self.floor
        if request.after and not after_found:
            self.ledger.require(request.after)
        aisles = self._aisles_reaching(request.to)
        load = self._named(request, aisles) if request.load else self._any_of(request, aisles)
        task = Task(request.id, request, floor.now_s, priority=request.priority)
        task.due_s = floor.due_s(request.due)
        self._reserve(task, load)
        self.ledger.accept(task).load = load.id
        self.follow(task)
        if load.sku is not None:
            floor.keep_demand(floor.view.demand.observe([load.sku]))

    def _aisles_reaching(self, to: str | None) -> dict[str, Aisle]:
        if to is None:
            return self.aisles
        if aisles := {name: a for name, a in self.aisles.items() if to in a.destinations}:
            return aisles
        known = dict.fromkeys(to for a in self.aisles.values() for to in a.destinations)
        detail = f"Loads cannot be sent to {to}; there are {', '.join(list(known)[:12])}."
        raise Refusal("unknown_destination", detail)

    def _named(self, request: RetrieveTask, aisles: dict[str, Aisle]) -> Load:
        name = request.load or ""
        if (load := self.floor.inventory.loads.get(name)) is None:
            raise NotKnownYet("unknown_load", f"There is no load {name}.", ("load", name))
        if other := self.by_load.get(name):
            raise Refusal("already_requested", f"Task {other.id} is retrieving {name} already.")
        if load.trip and load.trip.order:
            raise Refusal("already_requested", f"{name} is leaving for order {load.trip.order}.")
        if load.location == MISSING:
            raise Refusal("load_missing", f"{name} is missing.")
        if request.sku is not None and request.sku != load.sku:
            raise Refusal("wrong_sku", f"{name} does not hold {request.sku}.")
        if load.aisle and load.aisle not in aisles:
            reached = ", ".join(self.aisles[load.aisle].destinations[:12])
            raise Refusal("unreachable", f"{name} can go to {reached}, but not to {request.to}.")
        return load

    def _any_of(self, request: RetrieveTask, aisles: dict[str, Aisle]) -> Load:
        sku = request.sku or ""
        if load := sourcing.any_of(self.floor, aisles, sku):
            return load
        raise NotKnownYet("no_stock", f"No load of {sku} is free to be retrieved.", ("sku", sku))

    def _reserve(self, task: Task, load: Load) -> None:
        task.load = load.id
        self.floor.inventory.reserve(load)
        self.floor.keep(load)
        self.floor.stock_changed(load)

    def follow(self, task: Task) -> None:
        self.by_load[task.load or ""] = task
        if first := self._first(task):
            self._followers.setdefault(first.id, {})[task] = None
        self._try_soon(task)
        self._walls.look_at(self._load(task))

    def _first(self, task: Task) -> Task | None:
        """The open task that must come out before this one."""
        after = _request(task).after
        return self.ledger.open.get(after) if after else None

    def _try_soon(self, task: Task) -> None:
        self._to_try.append(task)
        self.floor.woken[self._try_all] = None

    def _try_all(self) -> None:
        while self._to_try:
            task = self._to_try.popleft()
            if task.stage != "waiting" or self.obstacle(task):
                continue
            to = self._destination(task)
            if to in self.floor.queues:
                self._queued.add(to, task)
                self._fill(to)
            else:
                self._start(task)

    def _fill(self, to: str) -> None:
        queued = self._queued
        while queued.lists.get(to) and self.floor.room_at(to) > 0 and (task := queued.pop(to)):
            if task.stage == "waiting" and not self.obstacle(task):
                self._start(task)

    def _load(self, task: Task) -> Load:
        return self.floor.inventory.loads[task.load or ""]

    def _destination(self, task: Task) -> str:
        return _request(task).to or self.aisles[self._load(task).aisle or ""].destinations[0]

    def obstacle(self, task: Task) -> Wait | None:
        """What keeps a waiting task from starting, apart from room at its station."""
        load = self._load(task)
        if load.id in self.stores.by_load or not load.aisle or not self.floor.is_in_rack(load):
            cause = self.floor.why(load).detail
            return Wait("load_on_its_way_in", f"{load.id} has to be stored first. {cause}")
        if (first := self._first(task)) and not (
            # Within one aisle the order can be kept on the way, so both may start.
            first.stage == "running"
            and first is self.by_load.get(first.load or "")
            and self._load(first).aisle == load.aisle
            and self._destination(first) == self._destination(task)
        ):
            return Wait("after", f"Task {first.id} has to end first.")
        return None

    def _start(self, task: Task) -> None:
        floor, load, first = self.floor, self._load(task), self._first(task)
        to, after = self._destination(task), first.load if first else None
        if self._replace_unusable(task):
            return
        if to not in self.aisles[load.aisle or ""].destinations:
            self._end(task, "failed", "unreachable", f"{load.id} is now in {load.aisle}.")
            return
        floor.set_trip(load, Trip(to, task.since_s, task.priority, task.due_s, after))
        self.ledger.advance(task, "running")
        for follower in self._followers.get(task.id, ()):
            self._try_soon(follower)
        self._walls.look_at(self._load(task))

    def _running_for(self, load: str) -> Task | None:
        task = self.by_load.get(load)
        return task if task and task.stage == "running" else None

    def moved(self, task: Task, load: Load, place: Place) -> None:
        if place.leaves:
            if task.stage == "running":
                task.location = place.name
                self._end(task, "completed", None, None)
            else:
                self.lose(task, "load_missing", f"{load.id} left the warehouse at {place.name}.")
        elif place.kind == "slot":
            if load.trip and load.trip.to not in self.aisles[place.owner].destinations:
                self._recall(task)
            self._try_soon(task)
        elif place.kind == "missing":
            self.lose(task, "load_missing", f"{load.id} is missing.")

    def _stock_changed(self, load: Load) -> None:
        if (task := self.by_load.get(load.id)) and not self.floor.is_usable(load):

            def replace_it() -> None:
                self._replace_unusable(task)

            self.floor.woken[replace_it] = None

    def _replace_unusable(self, task: Task) -> bool:
        """A load that is named comes out whatever its state, as it may be for inspection."""
        if task.id not in self.ledger.open or _request(task).load:
            return False
        load = self._load(task)
        if self.floor.is_usable(load) or (
            task.stage == "running" and not self.floor.is_in_rack(load)
        ):
            return False
        self.lose(task, "no_stock", f"{load.id} is on hold or has expired, and no other is free.")
        return True

    def lose(self, task: Task, reason: str, detail: str) -> None:
        """Its load is gone. A retrieval by SKU takes another."""
        request, gone = _request(task), self.floor.inventory.loads.get(task.load or "")
        try:
            if request.load:
                raise Refusal(reason, detail)
            other = self._any_of(request, self._aisles_reaching(request.to))
        except Refusal:
            self._end(task, "failed", reason, detail)
            return
        self._recall(task)
        del self.by_load[task.load or ""]
        if gone:
            gone.reserved = False
            self.floor.keep(gone)
            self.floor.stock_changed(gone)
        self._reserve(task, other)
        self.floor.keep(task)
        self.by_load[other.id] = task

    def _recall(self, first: Task) -> None:
        """Make a task wait again, and those that started behind it."""
        tasks = [first]
        while tasks:
            task = tasks.pop()
            if task.stage == "running" and (
                task is first or self.floor.is_in_rack(self._load(task))
            ):
                self.floor.set_trip(self._load(task), None)
                self.ledger.advance(task, "waiting")
                tasks += self._followers.get(task.id, ())
        self._try_soon(first)

    def withdraw(self, task: Task) -> None:
        load = self._load(task)
        if task.stage == "running" and not self.floor.is_in_rack(load):
            raise Refusal("too_late", f"{load.id} has left its rack.")

    def reprioritize(self, task: Task) -> None:
        load = self._load(task)
        if task.stage == "running" and load.trip:
            self.floor.set_trip(load, replace(load.trip, priority=task.priority))
        self._try_soon(task)

    def release(self, task: Task, was_running: bool) -> None:
        """A retrieval has ended: leave no reservation behind."""
        self._queued.discard(task)
        del self.by_load[task.load or ""]
        if (first := self._first(task)) and first.id in self._followers:
            self._followers[first.id].pop(task, None)
        if task.stage != "completed" and (load := self.floor.inventory.loads.get(task.load or "")):
            load.reserved = False
            self.floor.keep(load)
            if was_running:
                self.floor.set_trip(load, None)
            self.floor.stock_changed(load)

    def release_followers(self, task: Task) -> None:
        for follower in self._followers.pop(task.id, ()):
            if follower.stage == "waiting":
                self._try_soon(follower)
            elif follower.stage == "running" and (trip := self._load(follower).trip):
                self.floor.set_trip(self._load(follower), replace(trip, after=None))


def _request(task: Task) -> RetrieveTask:
    assert isinstance(task.request, RetrieveTask)
    return task.request
