"""Accounts for every piece of a dispenser line, and does what only a line can suffer."""

from collections import Counter
from collections.abc import Iterable
from typing import get_args

from device_emulators.equipment.dispensers.belt import Belt
from device_emulators.moves import Move
from device_emulators.trials.equipment.kind import Person, Watcher
from device_emulators.trials.goods import WORK_S
from device_emulators.trials.rules import require
from wcs.control.controller import Controller
from wcs.protocol import verbs
from wcs.protocol.devices import OUT_OF_REACH
from wcs.protocol.events import Event
from wcs.protocol.work import ReceiveTask, Request
from wcs.site.dispensers import DispenserLine, Holder

BY = "restocker"
HOLDERS: tuple[Holder, ...] = get_args(Holder)


class Pieces(Watcher):
    def __init__(self, person: Person, line: DispenserLine) -> None:
        belt = person.plant.device(f"{line.id}.belt")
        assert isinstance(belt, Belt)
        self._person, self._line, self._belt = person, line, belt
        self._came = Counter({sku: self._present(sku) for sku in belt.goods})
        self._receipts: dict[str, str] = {}  # the SKU of each
        self._tampered = Counter[str]()  # added to each SKU; below 0 if taken
        rng = person.rng
        for mishap in (self._miscount, self._run_belt_by_hand, self._confirm_on_the_page):
            for _ in range(rng.choice([0, 0, 2, 8])):
                person.network.after(rng.uniform(1, WORK_S - 30), mishap)

    def _present(self, sku: str) -> int:
        goods = self._belt.goods[sku]
        return goods.channel + goods.feeder + (goods.reserve or 0)

    def _miscount(self) -> None:
        rng = self._person.rng
        table, holder = rng.choice(list(self._belt.tables.values())), rng.choice(HOLDERS)
        goods = self._belt.goods[table.sku]
        if (before := getattr(goods, holder)) is not None:
            most = before + 3 if holder == "reserve" else table.capacity_of(holder)
            setattr(goods, holder, after := rng.choice([0, rng.randint(0, most)]))
            self._tampered[table.sku] += after - before

    def _run_belt_by_hand(self) -> None:
        person, belt, network = self._person, self._belt, self._person.network
        faults = person.plant.faults
        person.tampering.surprises[self._line.id, OUT_OF_REACH] += len(belt.tables) + 1
        faults.set_mode(belt.id, "manual", network.now_s)
        faults.move_by_hand(belt.id, person.rng.choice(belt.windows), network.now_s)
        network.after(20, lambda: faults.set_mode(belt.id, "auto", network.now_s))

    def _confirm_on_the_page(self) -> None:
        """As well as by the task that is on its way."""
        for told in list(self._belt.crew.memory.unanswered.values()):
            self._person.operate(
                verbs.Restocked(by=BY, target=told.target, quantity=told.quantity, full=told.full)
            )

    def asked(self, request: Request) -> None:
        """Goods come before the WMS tells of them."""
        if isinstance(request, ReceiveTask) and request.id not in self._receipts:
            self._receipts[request.id] = request.sku
            self._belt.crew.receive(request.id, request.sku, request.quantity)
            if self._belt.goods[request.sku].reserve is not None:
                self._came[request.sku] += request.quantity

    def check_commit(self, controller: Controller) -> None:
        """While nothing is being done to a SKU, its record is true."""
        line = controller.dispenser_lines[self._line.id]
        require(len(line.restocks.open) <= self._line.restockers.people, "one restock each", line)
        for sku, goods in self._belt.goods.items():
            level, firing = line.stock.levels[sku], line.dispensers[sku].record.step
            if sku not in self._tampered and not firing and not line.restocks.is_bringing(sku):
                same = (level.channel, level.feeder) == (goods.channel, goods.feeder)
                require(same, "pieces are conserved", (level, goods))

    def unfinished(self, controller: Controller) -> Iterable[object]:
        line = controller.dispenser_lines[self._line.id]
        return [*line.restocks.open.values(), *filter(None, line.record.windows)]

    def take_stock(self, controller: Controller) -> bool:
        """One count at a time, since it can set a restock going."""
        levels = controller.dispenser_lines[self._line.id].stock.levels
        for sku in self._tampered:
            for holder in HOLDERS:
                if (true := getattr(self._belt.goods[sku], holder)) != getattr(levels[sku], holder):
                    self._person.operate(
                        verbs.Recount(
                            by=BY, target=self._line.id, sku=sku, holder=holder, quantity=true
                        )
                    )
                    return False
        return True

    def check_end(self, controller: Controller, events: list[Event], moves: list[Move]) -> None:
        belt, line = self._belt, controller.dispenser_lines[self._line.id]
        came, gone = self._came.copy(), Counter[str | None]()
        for move in moves:
            if move.device in belt.tables:
                gone[move.sku] += move.quantity or 0
        restocks = [event for event in events if event.type == "restock.completed"]
        for event in restocks:
            if event.kind == "feeder" and belt.goods[event.sku or ""].reserve is None:
                came[event.sku or ""] += event.quantity or 0
        for sku, goods in belt.goods.items():
            sides = came[sku] + self._tampered[sku], self._present(sku) + gone[sku]
            require(sides[0] == sides[1], "pieces are conserved", (sku, sides))
            level = line.stock.levels[sku]
            same = all(getattr(level, holder) == getattr(goods, holder) for holder in HOLDERS)
            require(same, "records equal the plant", (level, goods))
        told = sorted((event.id, event.quantity) for event in restocks)
        done = sorted(x for x in belt.crew.memory.done.items() if not x[0].startswith("task "))
        require(told == done, "told what was done", set(told) ^ set(done))
        require(not belt.orders, "every window is packed", belt.orders)
        self._check_told(events)

    def _check_told(self, events: list[Event]) -> None:
        untouched = self._belt.goods.keys() - self._tampered.keys()
        for event in events:
            adjusted = event.type == "stock.adjusted" and event.sku in untouched
            require(not adjusted, "no piece lost", event)
            for line in (event.lines or ()) if event.type == "order.completed" else ():
                if line.picked < line.ordered and line.sku in untouched:
                    spent = not self._present(line.sku) or line.sku in self._receipts.values()
                    counted = self._belt.goods[line.sku].reserve is not None
                    elsewhere = event.location is not None  # a station had more of its lines
                    require((counted and spent) or elsewhere, "short only without stock", event)
        stops = [e.type for e in sorted(events, key=lambda e: e.seq) if e.id == self._line.id]
        paired = ["line.stopped", "line.resumed"] * (len(stops) // 2)
        require(stops == paired, "every stop ends", stops)
