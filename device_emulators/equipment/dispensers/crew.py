"""The people who restock a line. They hear its events, walk, put pieces in, and confirm.

Where the belt is real, so are the people.
"""

from dataclasses import dataclass, field
from functools import partial

from device_emulators.equipment.dispensers.goods import Goods
from device_emulators.world import World
from wcs.protocol.events import Event
from wcs.protocol.work import RestockTask
from wcs.site.dispensers import Dispenser, DispenserLine, Stage

REMEMBERED = 500  # restocks and receipts, so that a repeated event moves nothing twice


@dataclass(slots=True)
class Memory:
    stream: str = ""
    asked: dict[str, Event] = field(default_factory=dict)  # and not done yet, oldest first
    unanswered: dict[str, RestockTask] = field(default_factory=dict)
    done: dict[str, int] = field(default_factory=dict)  # the pieces of each


class Crew:
    def __init__(self, world: World, line: DispenserLine, goods: dict[str, Goods]) -> None:
        self._world, self._line, self._goods = world, line, goods
        self._targets: dict[str | None, tuple[Dispenser, Stage]] = {}
        for each in line.dispensers():
            self._targets |= {each.id: (each, "channel"), each.feeder: (each, "feeder")}
        self.memory = Memory()
        self._free_at_m = [0.0] * line.restockers.people  # where each idle person stands
        self._begun: set[str] = set()
        world.listeners.append(self.hear)

    def hear(self, event: Event) -> None:
        received = (event.type, event.kind) == ("task.completed", "receive")
        restock = event.type.startswith("restock.") and event.location in self._targets
        if not restock and not (received and event.location == self._line.reserve):
            return
        if event.stream != self.memory.stream:  # a new store counts its restocks from 1
            self.memory = Memory(event.stream) if self.memory.stream else self.memory
            self.memory.stream = event.stream
        memory, name = self.memory, event.id or ""
        if received:
            self.receive(name, event.sku or "", event.quantity or 0)
        elif event.type == "restock.completed":
            memory.asked.pop(name, None)
            memory.unanswered.pop(name, None)
            if name not in memory.done:  # somebody else has done it
                self._put_in(event, event.quantity or 0)
        elif name in memory.unanswered:
            self._world.requests.append(memory.unanswered[name])
        elif name not in memory.done and self._world.emulates(f"{self._line.id}.belt"):
            memory.asked.setdefault(name, event)
            self._set_off()

    def receive(self, task: str, sku: str, pieces: int) -> None:
        goods, name = self._goods.get(sku), f"task {task}"
        if goods and goods.reserve is not None and name not in self.memory.done:
            goods.reserve += pieces
            self._remember(name, pieces)

    def recall(self, memory: Memory) -> None:
        """After a restart of the plant, walks begin again and confirmations are repeated."""
        self.memory = memory
        memory.asked = {n: e for n, e in memory.asked.items() if e.location in self._targets}
        self._world.requests.extend(memory.unanswered.values())
        self._set_off()

    def _set_off(self) -> None:
        agenda = self._world.agenda
        for name, event in self.memory.asked.items():
            if self._free_at_m and name not in self._begun:
                table, stage = self._targets[event.location]
                walk_m, nearest = min((abs(m - table.position_m), m) for m in self._free_at_m)
                self._free_at_m.remove(nearest)
                self._begun.add(name)
                takes_s = self._line.restock_s(stage, event.quantity or 0, walk_m)
                agenda.at(agenda.now_s + takes_s, partial(self._finish, event))

    def _finish(self, event: Event) -> None:
        (table, stage), name = self._targets[event.location], event.id or ""
        self._begun.remove(name)
        self._free_at_m.append(table.position_m)
        if self.memory.asked.get(name) is event:
            del self.memory.asked[name]
            pieces, full = event.quantity or 0, False
            if self._world.emulates(table.id):  # or else only the controller knows what it holds
                pieces, full = self._goods[table.sku].at_hand(table, stage, pieces)
            self._put_in(event, pieces)
            answer = RestockTask(id=f"{name}-done", target=name, quantity=pieces, full=full)
            self.memory.unanswered[name] = answer
            self._world.requests.append(answer)
        self._set_off()

    def _put_in(self, event: Event, pieces: int) -> None:
        table, stage = self._targets[event.location]
        self._goods[table.sku].restock(stage, pieces)
        self._remember(event.id or "", pieces)

    def _remember(self, name: str, pieces: int) -> None:
        done = self.memory.done
        done[name] = pieces
        if len(done) > REMEMBERED:
            del done[next(iter(done))]
