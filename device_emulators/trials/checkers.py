"""What must hold in every trial. The checkers only watch."""

from collections import Counter, defaultdict
from typing import Any

from device_emulators.moves import Move
from device_emulators.plant import Plant
from device_emulators.trials.equipment import KINDS
from device_emulators.trials.rules import require
from device_emulators.trials.tampering import Tampering
from wcs.control.controller import Controller
from wcs.protocol.devices import Command, State
from wcs.protocol.events import Event, decode_event
from wcs.protocol.work import Scheduled
from wcs.site.layout import Layout
from wcs.site.places import MISSING

ENDINGS = ("completed", "failed", "cancelled")
NOT_THE_COMMANDS_FAULT = ("jam", "interrupted")


def check_one_place_each(controller: Controller, tampering: Tampering) -> None:
    inventory = controller.inventory
    seen = [load.id for line in inventory.lines.values() for load in line]
    for rack in inventory.racks.values():
        seen += [load.id for tier in rack.tiers for load in tier.front + tier.deep if load]
    seen += [load.id for riders in inventory.riders.values() for load in riders]
    placed = [load.id for load in inventory.loads.values() if load.location]
    require(sorted(seen) == sorted(placed), "one place", set(seen) ^ set(placed) or "held twice")
    lost = {load.id for load in inventory.lines.get(MISSING, ())} - tampering.loads
    require(not lost, "none lost", f"{lost} went missing, and nobody had touched them")


def check_reasons(controller: Controller) -> None:
    for task in controller.tasks.values():
        require(controller.why(task).detail, "a reason for every wait", task)
    seats = {s.id: s.open_orders for s in controller.site.stations}
    seats = {name: n for name, n in seats.items() if not controller.floor.stations[name].down}
    seated = Counter(order.station for order in controller.orders.values())
    for order in controller.orders.values():
        wait = controller.why(order)
        require(wait.detail, "a reason for every wait", order)
        if wait.reason == "awaiting_station":
            require(all(seated[name] >= n for name, n in seats.items()), "a true reason", wait)
        elif wait.reason == "awaiting_stock":
            floor = controller.floor
            late_s = floor.now_s - order.since_s - floor.wall_s(controller.site.timing.overtake)
            require(late_s <= 0 or floor.next_timer_s <= floor.now_s, "a true reason", wait)


class CommandChecker:
    """A device may refuse a command only for something that the controller had not heard of."""

    def __init__(self, layout: Layout, tampering: Tampering) -> None:
        self._layout, self._tampering = layout, tampering
        self._commands: dict[tuple[str, int | None], Command] = {}
        self._judged: set[tuple[str, str, int]] = set()
        self._unanswered: dict[str, tuple[State, Counter[Any], object]] = {}  # with its excuse

    def command(self, command: Command) -> None:
        if command.seq is not None:
            first = self._commands.setdefault((command.device, command.seq), command)
            same = (first.op, first.location, first.load) == (
                command.op,
                command.location,
                command.load,
            )
            require(same, "one step to a seq", (first, command))
            self._follow_refusal(command)

    def _follow_refusal(self, command: Command) -> None:
        """One that a restart wiped out before it was answered may never have been heard."""
        if command.device in self._unanswered:
            refusal, excuses, excuse = self._unanswered[command.device]
            if (command.boot, command.seq) != (refusal.boot, refusal.seq):
                excuses[excuse] += command.boot != refusal.boot
                del self._unanswered[command.device]

    def state(self, state: State) -> None:
        if state.fault is None or (key := (state.device, state.boot, state.seq)) in self._judged:
            return
        self._judged.add(key)
        if state.fault.code in NOT_THE_COMMANDS_FAULT:
            return
        command, tampering = self._commands[state.device, state.seq], self._tampering
        place = self._layout[command.location or MISSING]
        excuses: Counter[Any] = tampering.surprises
        excuse: object = place.owner, state.fault.code
        if excuses[excuse] <= 0:
            excuses, excuse = tampering.lanes, (place.owner, place.tier, place.lane)
        require(excuses[excuse] > 0, "possible commands", (command, state.fault))
        excuses[excuse] -= 1
        self._unanswered[state.device] = state, excuses, excuse


class EventChecker:
    """Hears what the WMS hears."""

    def __init__(self) -> None:
        self._payloads: dict[int, bytes] = {}
        self.events: dict[int, Event] = {}
        self.answered: set[str] = set()

    def hear(self, payload: bytes) -> Event:
        event = decode_event(payload)
        first = self._payloads.setdefault(event.seq, payload)
        require(first == payload, "one event to a seq", (first, payload))
        self.events[event.seq] = event
        if event.id and event.type.endswith((".accepted", ".rejected")):
            self.answered.add(event.id)
        return event

    def check_all(self, work: list[Scheduled], last_seq: int) -> None:
        gaps = set(range(1, last_seq + 1)) ^ self.events.keys()
        require(not gaps, "no gaps", sorted(gaps))
        stories = defaultdict[str | None, list[str]](list)
        for _, event in sorted(self.events.items()):
            topic, _, outcome = event.type.partition(".")
            if topic in ("task", "order"):
                stories[event.id].append(outcome)
        for item in work:
            story = stories[item.request.id]
            taken = story[story.index("accepted") :] if "accepted" in story else None
            once = len(taken) == 2 and taken[1] in ENDINGS if taken else set(story) == {"rejected"}
            require(once, "ends exactly once", (item.request, story))


def check_outcomes(events: list[Event], moves: list[Move], layout: Layout) -> None:
    """What the WMS was told is what the devices did."""
    carried = (m for m in moves if m.op in ("drop", "send", "split"))
    left = Counter(m.load for m in carried if layout[m.location].leaves)
    told = Counter(e.load for e in events if (e.type, e.kind) == ("task.completed", "retrieve"))
    told.update(e.load for e in events if e.reason in ("emptied", "removed", "shipped"))
    require(left == told, "done once", (left - told, told - left))
    taken, picked = Counter[tuple[str | None, ...]](), Counter[tuple[str | None, ...]]()
    for move in moves:
        if move.op in ("take", "dispense"):
            taken[move.order, move.sku] += move.quantity or 0
    for event in events:
        if event.reason == "shipped":
            taken[event.target, event.sku] += event.quantity or 0
        for line in event.lines or ():
            picked[event.id, line.sku] += line.picked
    require(+taken == +picked, "units add up", (taken - picked, picked - taken))


def check_records_equal_plant(controller: Controller, plant: Plant) -> None:
    loads = controller.inventory.loads.values()
    recorded = {(load.id, load.location, load.quantity) for load in loads}
    true = {(load, at, plant.quantity(load)) for load, at in plant.loads().items()}
    require(recorded == true, "records equal the plant", (recorded - true, true - recorded))
    kept = [load for load in loads if load.trip or load.reserved or load.sent_to]
    racks = controller.inventory.racks.values()
    promised = sum(rack.claimed + sum(abs(tier.promised) for tier in rack.tiers) for rack in racks)
    require(not kept and not promised, "no reservation left", kept)
    left = [each for kind in KINDS for each in kind.left_over(controller)]
    require(not left, "nothing left to do", left)
