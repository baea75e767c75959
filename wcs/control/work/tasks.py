"""The tasks topic: hands each task to its kind, cancels, and ends them all in one way."""

from wcs.control import corrections
from wcs.control.aisle import Aisle
from wcs.control.dispensers import reports
from wcs.control.errors import Refusal, Wait
from wcs.control.floor import Floor
from wcs.control.records import Stage, Task
from wcs.control.work import holds
from wcs.control.work.counts import Counts
from wcs.control.work.ledger import Ledger
from wcs.control.work.retrievals import Retrievals
from wcs.control.work.stores import Stores
from wcs.inventory.load import Load
from wcs.protocol.work import (
    CancelTask,
    CountTask,
    HoldTask,
    ReceiveTask,
    ReleaseTask,
    RestockTask,
    RetrieveTask,
    StoreTask,
    TaskRequest,
)
from wcs.site.places import Place


class Tasks:
    def __init__(self, floor: Floor, ledger: Ledger[Task], aisles: dict[str, Aisle]) -> None:
        self.floor, self.ledger = floor, ledger
        self.stores = Stores(floor, ledger, aisles, self._end)
        self.retrievals = Retrievals(floor, ledger, self.stores, self._end)
        self.counts = Counts(floor, ledger, aisles, self._end)
        self._kinds: dict[str, Stores | Retrievals | Counts] = {
            "store": self.stores,
            "retrieve": self.retrievals,
            "count": self.counts,
        }
        floor.on_move.append(self._moved)
        for task in ledger.open.values():
            self._kinds[task.request.type].follow(task)

    def accept(self, request: TaskRequest, after_found: bool) -> None:
        if isinstance(request, CancelTask):
            self._accept_cancel(request)
            return
        if isinstance(request, HoldTask | ReleaseTask):
            holds.carry_out(self.floor, self.ledger, request)
            return
        if isinstance(request, RestockTask | ReceiveTask):
            reports.carry_out(self.floor, self.ledger, request)
            return
        self.ledger.check_backlog()
        if isinstance(request, StoreTask):
            self.stores.accept(request)
        elif isinstance(request, CountTask):
            self.counts.accept(request)
        else:
            self.retrievals.accept(request, after_found)

    def _accept_cancel(self, request: CancelTask) -> None:
        self.ledger.require(request.target)
        task = Task(request.id, request, self.floor.now_s)
        self.ledger.accept(task).target = request.target
        try:
            self.cancel(request.target)
        except Refusal as refusal:
            self.ledger.end(task, "failed", refusal.reason, refusal.detail).target = request.target
        else:
            self.ledger.end(task, "completed").target = request.target

    def cancel(self, name: str) -> None:
        if (task := self.ledger.open.get(name)) is None:
            raise Refusal("too_late", f"Task {name} has ended already.")
        self._kinds[task.request.type].withdraw(task)
        self._end(task, "cancelled", None, None)

    def reprioritize(self, task: Task, priority: int) -> None:
        if isinstance(task.request, StoreTask):
            raise Refusal("no_priority", "Stores go in the order of their infeed.")
        task.priority = priority
        self.floor.keep(task)
        (self.counts if task.request.type == "count" else self.retrievals).reprioritize(task)

    def _moved(self, load: Load, place: Place) -> None:
        store = self.stores.by_load.get(load.id)
        retrieval = self.retrievals.by_load.get(load.id)
        shipped = load.trip and load.trip.order
        if place.leaves and not shipped and not (retrieval and retrieval.stage == "running"):
            reason = "emptied" if load.quantity == 0 else "removed"
            detail = f"{load.id} has left the warehouse at {place.name}, {reason}."
            corrections.adjusted(self.floor, load, place.name, reason, detail)
        if store:
            self.stores.moved(store, load, place)
        if retrieval and retrieval is self.retrievals.by_load.get(load.id):
            self.retrievals.moved(retrieval, load, place)

    def _end(self, task: Task, stage: Stage, reason: str | None, detail: str | None) -> None:
        was_running, name = task.stage == "running", task.load or ""
        event = self.ledger.end(task, stage, reason, detail)
        event.load = task.load
        if stage == "completed":
            event.location = task.location
        if isinstance(task.request, RetrieveTask):
            self.retrievals.release(task, was_running)
        elif isinstance(task.request, CountTask):
            self.counts.release(task, event)
        else:
            self.stores.release(task)
            if name not in self.floor.inventory.loads and name in self.retrievals.by_load:
                detail = f"{name} will not come: its store {task.id} is {stage}."
                self.retrievals.lose(self.retrievals.by_load[name], "never_arrived", detail)
        self.retrievals.release_followers(task)

    def why(self, task: Task) -> Wait:
        load = self.floor.inventory.loads[task.load or ""]
        if isinstance(task.request, RetrieveTask) and task.stage == "waiting":
            full = Wait("station_full", f"{task.request.to} has no place free for {load.id}.")
            return self.retrievals.obstacle(task) or full
        return self.counts.why(task) if task.request.type == "count" else self.floor.why(load)
