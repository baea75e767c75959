"""Checkers of what the controller decides, given what it knew. They read only its commits.

One commit may hold many decisions, so a fact counts only if it held both before and after.
"""

from collections import Counter
from copy import copy
from datetime import datetime

from device_emulators.trials.equipment import KINDS
from device_emulators.trials.rules import require
from device_emulators.trials.scenario import Scenario
from wcs.control.records import DeviceRecord, Order, Pick, Step
from wcs.inventory.load import Load
from wcs.protocol.events import decode_event
from wcs.protocol.work import NewOrder
from wcs.service.store import Batch
from wcs.site.layout import Layout

Hold = tuple[str | None, str | None, str | None]  # a load, or a lot and perhaps its SKU


class CommitChecker:
    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        self._layout = layout
        self._reached = {name for kind in KINDS for name in kind.picked_from(scenario.site)}
        self._loads = {row.load: Load.from_stock(row) for row in scenario.stock}
        self._holds: set[Hold] = set()
        self._wanted: dict[str, Counter[str]] = {}  # by open order and SKU
        self._short: dict[str, int] = {}  # by pick
        self._steps: dict[str, int] = {}  # by device, the last seq
        self._last: Batch | None = None

    def committed(self, batch: Batch, earliest_unix_s: float, latest_unix_s: float) -> None:
        """The times are the bounds of the calendar that the controller was given for it."""
        if batch is self._last:  # it took effect, and yet was reported to have failed
            return
        self._last = batch
        always_held, ever_held = self._follow_holds(batch)
        loads = [record for record in batch.records if isinstance(record, Load)]
        for record in batch.records:
            if isinstance(record, Order) and isinstance(record.request, NewOrder):
                lines = {line.sku: line.quantity for line in record.request.lines}
                self._wanted.setdefault(record.id, Counter(lines))
        for record in batch.records:
            if isinstance(record, DeviceRecord) and record.step and self._is_new(record):
                self._check_step(record.step, loads, always_held, earliest_unix_s)
            elif isinstance(record, Pick) and record.short > self._short.get(record.id, 0):
                self._short[record.id] = record.short
                self._check_short(record, loads, ever_held, latest_unix_s)
        for record, kept in batch.records.items():
            if isinstance(record, Load):
                self._loads[record.id] = copy(record) if kept else Load(record.id)
            elif isinstance(record, Order) and not kept:
                self._wanted.pop(record.id, None)

    def _follow_holds(self, batch: Batch) -> tuple[set[Hold], set[Hold]]:
        always, ever = set(self._holds), set(self._holds)
        for stored in batch.events:
            event = decode_event(stored.payload)
            hold = event.load, event.lot, None if event.load else event.sku
            if (event.type, event.kind) == ("task.completed", "hold"):
                self._holds.add(hold)
                ever.add(hold)
            elif (event.type, event.kind) == ("task.completed", "release"):
                self._holds.discard(hold)
                always.discard(hold)
        return always, ever

    def _is_new(self, device: DeviceRecord) -> bool:
        last, self._steps[device.id] = self._steps.get(device.id), device.seq
        return last != device.seq

    def _check_step(self, step: Step, changed: list[Load], held: set[Hold], unix_s: float) -> None:
        for name in step.loads if not step.resetting else ():
            load = next((x for x in changed if x.id == name), None) or self._loads.get(name)
            if load is None:
                continue
            leaves = step.op == "drop" and self._layout[step.location or ""].leaves
            if step.op in ("take", "decant") or (leaves and load.trip and load.trip.order):
                goods = Load(name) if name == step.into else load
                require(_is_good(goods, held, unix_s), "held or expired", (step, load))

    def _check_short(self, pick: Pick, changed: list[Load], held: set[Hold], unix_s: float) -> None:
        """What lies in a deep slot may be walled in, so it does not count."""
        names = {load.id for load in changed}
        spare = [
            load
            for load in self._loads.values()
            if load.sku == pick.sku and load.id not in names and load.aisle in self._reached
            if load.location and not load.reserved and self._layout[load.location].depth < 2
            if _is_good(load, held, unix_s)
        ]
        others = sum(each[pick.sku] for name, each in self._wanted.items() if name != pick.order)
        units = sum(load.quantity or 0 for load in spare)
        require(units <= others, "short only without stock", (pick, others, spare))


def _is_good(load: Load, holds: set[Hold], unix_s: float) -> bool:
    if {(load.id, None, None), (None, load.lot, None), (None, load.lot, load.sku)} & holds:
        return False
    return load.expires is None or datetime.fromisoformat(load.expires).timestamp() > unix_s
