"""Store tasks: keep room, await the load, and end when it is in a slot."""

from functools import partial
from itertools import islice, product

from wcs.control.aisle import Aisle
from wcs.control.devices.lines import Infeed
from wcs.control.errors import Refusal
from wcs.control.floor import Floor
from wcs.control.records import Task
from wcs.control.work.ledger import End, Ledger
from wcs.inventory.load import Load
from wcs.protocol.work import StoreTask
from wcs.site.places import Place

SHORTEST_ARRIVAL_WALL_S = 30.0
COMPARED = 10  # aisles, for each store


class Stores:
    def __init__(
        self, floor: Floor, ledger: Ledger[Task], aisles: dict[str, Aisle], end: End
    ) -> None:
        self.floor, self.ledger, self.aisles, self._end = floor, ledger, aisles, end
        self.by_load: dict[str, Task] = {}
        self._overdue_at: dict[Task, Infeed] = {}
        self._entrances = {way.line.name: way for a in aisles.values() for way in a.entrances}
        for entrance in self._entrances.values():
            entrance.on_restart = self._announce_again

    @property
    def _arrival_s(self) -> float:
        return max(self.floor.site.timing.arrival, self.floor.wall_s(SHORTEST_ARRIVAL_WALL_S))

    def accept(self, request: StoreTask) -> None:
        floor = self.floor
        if load := floor.inventory.loads.get(request.load):
            where = f"is at {load.location}" if load.location else "has been announced"
            raise Refusal("duplicate_load", f"{load.id} {where} already.")
        if request.load in floor.layout.devices:
            raise Refusal("malformed", f"load: {request.load} is the name of a device.")
        expires = request.expires.isoformat() if request.expires else None
        load = Load(
            request.load, None, request.sku, request.quantity, request.height, request.lot, expires
        )
        aisle = self._choose_aisle(request, load)
        load.aisle = aisle.id
        entrance = aisle.entrance_for(load)
        load.sent_to = entrance.line.name
        floor.inventory.add(load)
        floor.keep(load)
        task = Task(request.id, request, floor.now_s, load=load.id, location=load.sent_to)
        event = self.ledger.accept(task)
        event.load, event.location = load.id, load.sent_to
        event.sku, event.quantity, event.height = load.sku, load.quantity, load.height
        self.follow(task)
        entrance.look_again()
        floor.stock_changed(load)

    def _choose_aisle(self, request: StoreTask, load: Load) -> Aisle:
        suitable = self._suitable(request)
        # On a large site only some aisles are compared, so a store costs no more there.
        start = self.floor.view.rng.randrange(len(suitable)) if len(suitable) > COMPARED else 0
        suitable = suitable[start:] + suitable[:start]
        # Goods for orders belong where a station can get them.
        picked_from = [a for a in suitable if len(a.destinations) > 1] if load.quantity else []
        for aisles, down_too in product((picked_from, suitable), (False, True)):
            fit = (
                a for a in aisles if a.rack.has_room(load.height) and (down_too or a.can_store())
            )
            if views := [aisle.view for aisle in islice(fit, COMPARED)]:
                choose = self.floor.strategy.storage.aisle
                return self.aisles[(choose(views, load) if len(views) > 1 else views[0]).id]
        raise Refusal("rack_full", f"No slot that takes {load.id} is free and unpromised.")

    def _suitable(self, request: StoreTask) -> list[Aisle]:
        aisles = [a for a in self.aisles.values() if request.kind in (None, a.holds)]
        if request.aisle:
            aisles = [aisle for aisle in aisles if aisle.id == request.aisle]
        if not aisles:
            named = f" {request.aisle}" if request.aisle else ""
            raise Refusal("no_aisle", f"There is no aisle{named} for a {request.kind or 'load'}.")
        if request.height and not (aisles := [a for a in aisles if a.rack.takes(request.height)]):
            raise Refusal("too_tall", f"No tier takes a load of {request.height:g} m.")
        if request.kind is None:  # it is a tote, if any tote could be that tall
            return [aisle for aisle in aisles if aisle.holds == "tote"] or aisles
        return aisles

    def follow(self, task: Task) -> None:
        self.by_load[task.load or ""] = task
        if task.stage == "waiting":
            self.floor.at(self.floor.now_s + self._arrival_s, partial(self._look_for, task))

    def moved(self, task: Task, load: Load, place: Place) -> None:
        if place.kind == "slot":
            task.location = place.name
            self._end(task, "completed", None, None)
        elif place.kind == "missing" or place.leaves:
            self._end(task, "failed", "load_missing", f"{load.id} was lost on its way in.")
        else:
            self.ledger.advance(task, "running")

    def withdraw(self, task: Task) -> None:
        """Undo a store whose load no device has taken yet. If it comes, it is rejected."""
        floor = self.floor
        load = floor.inventory.loads[task.load or ""]
        if load.location not in (None, task.location) or load.id in floor.in_hand:
            raise Refusal("too_late", f"{load.id} is on its way into the rack.")
        floor.forget(load)
        if entrance := self._entrances.get(task.location or ""):
            entrance.wake()

    def release(self, task: Task) -> None:
        del self.by_load[task.load or ""]
        if entrance := self._overdue_at.pop(task, None):
            entrance.stop_looking_for(task.load or "")

    def _look_for(self, task: Task) -> None:
        if task.stage != "waiting":
            return
        if self.floor.now_s < (due_s := task.since_s + self._arrival_s):  # the speed has risen
            self.floor.at(due_s, partial(self._look_for, task))
        elif entrance := self._entrances.get(task.location or ""):
            self._overdue_at[task] = entrance
            entrance.look_for(task.load or "", partial(self._give_up, task))

    def _give_up(self, task: Task) -> None:
        if task.stage == "waiting":
            self.withdraw(task)
            self._end(
                task, "failed", "never_arrived", f"{task.load} never came to {task.location}."
            )

    def _announce_again(self, infeed: str) -> None:
        """Whoever brings the loads may have started after they were accepted."""
        awaited = self.floor.inventory.sent_to[infeed]
        tasks = [self.by_load[load.id] for load in awaited if load.location is None]
        tasks.sort(key=lambda task: task.since_s)
        self.floor.out.repeats += [("task", task.id) for task in tasks]
