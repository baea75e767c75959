"""Checkers of units. They follow every unit and its lot through the move log alone."""

from collections import Counter
from collections.abc import Iterable

from device_emulators.moves import Move
from device_emulators.plant import Plant
from device_emulators.trials.rules import require
from device_emulators.trials.tampering import Tampering
from wcs.control.controller import Controller
from wcs.protocol.events import Event
from wcs.protocol.work import Request, StoreTask
from wcs.site.layout import Layout
from wcs.site.stock import StockRow

Tally = Counter[tuple[object, ...]]


class Units:
    def __init__(self, layout: Layout, stock: Iterable[StockRow], tampering: Tampering) -> None:
        self._layout, self._tampering = layout, tampering
        self._given = {row.load: row for row in stock}  # as it was stocked or announced
        self._came = set(self._given)
        self.goods = dict(self._given)  # each load's SKU and lot now
        self._gained = Counter[str]()  # by load, in steps; below 0 for a loss
        self._left: dict[str, int] = {}  # the units that each took out of the warehouse
        self._picked, self._decanted, self._counted = Tally(), Tally(), Tally()
        self._dispensed = Tally()

    def asked(self, request: Request) -> None:
        if isinstance(request, StoreTask) and request.load not in self._given:
            expires = request.expires.isoformat() if request.expires else None
            self._given[request.load] = self.goods[request.load] = StockRow(
                request.load, "", request.sku, request.quantity, None, request.lot, expires
            )

    def _holds(self, load: str) -> int:
        given = self._given[load].quantity or 0
        return given + self._gained[load] + self._tampering.units[load]

    def move(self, move: Move) -> None:
        name, units = move.load or "", move.quantity or 0
        if move.op == "count":
            self._counted[name, units] += 1
        elif move.op == "dispense":
            self._dispensed[move.order, move.sku, None] += units
        if (goods := self.goods.get(name)) is None:
            return
        self._came.add(name)
        if move.op in ("take", "decant"):
            require(not units or goods.sku == move.sku, "the right goods", (move, goods))
            self._gained[name] -= units
        if move.op == "take":
            self._picked[move.order, goods.sku, goods.lot] += units
        elif move.op == "decant" and move.into and units:
            require(not self._holds(move.into), "the right goods", (move, "into a full tote"))
            self._gained[move.into] += units
            self.goods[move.into] = goods
            self._decanted[move.into, goods.sku, goods.lot, goods.expires, units] += 1
        elif move.op in ("drop", "send", "reject", "split") and self._layout[move.location].leaves:
            self._left[name] = self._holds(name)

    def check_records(self, controller: Controller) -> None:
        """Between its steps, a load's record has just what the steps have left in it."""
        touched, in_hand = self._tampering.units.keys(), controller.floor.in_hand
        for load in controller.inventory.loads.values():
            name = load.id
            if name in touched or name in self._tampering.loads or name in in_hand:
                continue
            goods, units = self.goods[name], self._holds(name)
            same = (load.sku, load.lot, load.expires) == (goods.sku, goods.lot, goods.expires)
            holds = load.quantity == units and (same or not units)
            require(holds, "units are conserved", (load, units, goods))

    def check_balance(self, plant: Plant) -> None:
        inside, tampering = plant.loads().keys() & self._given.keys(), self._tampering
        came = self._came | inside | (tampering.removed & self._given.keys())
        removed = sum(self._holds(name) for name in came & tampering.removed)
        sides = {
            "in the plant": sum(plant.quantity(name) or 0 for name in inside),
            "picked": self._picked.total(),
            "left": sum(self._left.values()),
            "tampered with": removed - sum(tampering.units[name] for name in came),
        }
        given = sum(self._given[name].quantity or 0 for name in came)
        require(given == sum(sides.values()), "units are conserved", (given, sides))

    def check_told(self, events: list[Event]) -> None:
        """Picks, whole pallets, decants and counts, each with its lot."""
        picked, decanted, counted, did = Tally(), Tally(), Tally(), self._picked + self._dispensed
        for event in events:
            name = event.load or ""
            for line in event.lines or ():
                lots = Counter[str | None](line.lots or {})
                lots[None] = line.picked - lots.total()
                picked.update({(event.id, line.sku, lot): n for lot, n in lots.items()})
            if event.reason == "shipped":
                true = event.quantity == self._left.get(name) or name in self._tampering.units
                require(true, "told what was done", event)
                did[event.target, self.goods[name].sku, self.goods[name].lot] += event.quantity or 0
            elif event.reason == "decanted" and (event.location or "").endswith(".in"):  # the tote
                decanted[name, event.sku, event.lot, event.expires, event.quantity] += 1
            elif (event.type, event.kind) == ("task.completed", "count"):
                counted[name, event.quantity] += 1
        for told, done in ((+picked, +did), (decanted, self._decanted)):
            require(told == done, "told what was done", (told - done, done - told))
        require(counted <= self._counted, "told what was done", counted - self._counted)
