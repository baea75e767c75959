"""A scripted operator, who follows the runbook and sometimes meddles.

It sees the floor as a person would, but corrects only what was tampered with, so it cannot cover
up for the controller.
"""

from collections.abc import Callable

from device_emulators.moves import Move
from device_emulators.trials.equipment import KINDS
from device_emulators.trials.goods import WORK_S
from device_emulators.trials.mischief import Mischief
from wcs.control.controller import Controller
from wcs.control.records import Alarm, Order, Task
from wcs.protocol import verbs
from wcs.protocol.devices import UNIT_STEPS, Command
from wcs.protocol.work import Request
from wcs.site.places import MISSING

BY = "script"
ROUND_S = 25.0


class Operator:
    def __init__(
        self, mischief: Mischief, moves: list[Move], ask: Callable[[Request], None]
    ) -> None:
        self.plant, self.network, self.host = mischief.plant, mischief.network, mischief.host
        self.layout, self.tampering, self.rng = mischief.layout, mischief.tampering, mischief.rng
        self._moves, self._ask, self._asked = moves, ask, 0
        self._moves_before: dict[tuple[str, int | None], int] = {}  # by step
        self._meddles = self.rng.random() < 0.5
        self._cures: dict[str, Callable[[Controller, Alarm], None]] = {
            "device_fault": self._free_device,
            "step_in_doubt": self._settle_doubt,
            "slot_suspect": self._inspect_slot,
            "load_missing": lambda controller, alarm: self._find(controller, alarm.load or ""),
            "load_rejected": self._acknowledge,
            "no_room": self._make_room,
        }
        self.network.after(ROUND_S, self._round)

    def watch(self, command: Command) -> None:
        self._moves_before.setdefault((command.device, command.seq), len(self._moves))

    def ask(self, request: Callable[[str], Request]) -> None:
        self._asked += 1
        self._ask(request(f"{BY}{self._asked}"))

    def operate(self, verb: verbs.AnyVerb) -> str | None:
        return self.host.operate(verb)

    def set_units(self, load: str, units: int) -> None:
        self.tampering.set_units(self.plant, load, units, self.network.now_s)

    def _round(self) -> None:
        self.network.after(self.rng.uniform(0.3, 1.7) * ROUND_S, self._round)
        if (controller := self.host.controller) is None:
            return
        for alarm in list(controller.alarms.values()):
            for kind in KINDS if self.host.controller is controller else ():
                kind.cure(self, controller, alarm)
            if alarm.code in self._cures and self.host.controller is controller:
                self._cures[alarm.code](controller, alarm)
        for stop in list(controller.floor.stops.values()):
            if stop.by == BY and self.rng.random() < 0.5:
                undo = verbs.Resume if stop.how == "paused" else verbs.PutBack
                self.host.operate(undo(by=BY, target=stop.target))
        waves = self.layout.site.waves
        if waves and not waves.interval and self.rng.random() < 0.3:
            self.host.operate(verbs.ReleaseWave(by=BY))
        if self._meddles and self.network.now_s < WORK_S:
            self._meddle(controller)

    def _meddle(self, controller: Controller) -> None:
        rng, aisle = self.rng, self.rng.choice(self.layout.site.aisles)
        device, tier = (
            rng.choice(list(controller.devices)),
            f"{aisle.id}.{rng.randint(1, aisle.tiers)}",
        )
        slot = f"{tier}.{rng.randint(1, aisle.columns)}.L{rng.randint(1, aisle.depth)}"
        choices: list[verbs.AnyVerb] = [
            verbs.Pause(by=BY, target=rng.choice([device, aisle.id, "site"])),
            verbs.ReleaseWave(by=BY),
            verbs.TakeOut(by=BY, target=rng.choice([device, aisle.id, tier, slot])),
        ]
        open_work: list[Task | Order] = [*controller.tasks.values(), *controller.orders.values()]
        for work in open_work[-2:]:
            topic = work.request.topic
            choices.append(verbs.Cancel(by=BY, target=work.id, of=topic))
            choices.append(
                verbs.Prioritize(by=BY, target=work.id, of=topic, priority=rng.randint(-1, 2))
            )
        self.host.operate(rng.choice(choices))

    def _acknowledge(self, controller: Controller, alarm: Alarm) -> None:
        self.host.operate(verbs.Acknowledge(by=BY, target=alarm.id))

    def _free_device(self, controller: Controller, alarm: Alarm) -> None:
        device = controller.devices[alarm.device or ""]
        step = device.record.step
        if step and step.op not in UNIT_STEPS and self.rng.random() < 0.3:
            self.plant.faults.finish_by_hand(device.id, self.network.now_s)
        true = self.plant.loads().get(step.load or "") if step else None
        heard = controller.inventory.loads.get(step.load or "") if step else None
        done = (
            step is not None
            and heard is not None
            and true != heard.location
            and true not in self.layout.devices
        )
        if step and done and step.op == "drop":
            self.host.operate(verbs.Done(by=BY, target=device.id))
        else:
            self.host.operate(verbs.Retry(by=BY, target=device.id))

    def _settle_doubt(self, controller: Controller, alarm: Alarm) -> None:
        """Look where the load went, or count what has come into the carton or tote."""
        device = controller.devices[alarm.device or ""]
        if (step := device.record.step) is None:
            return
        if step.op not in UNIT_STEPS:
            last = next(m for m in reversed(self._moves) if m.device == device.id and m.load)
            dropped = (last.op, last.load) == (step.op, step.load)
            self.host.operate((verbs.Done if dropped else verbs.Retry)(by=BY, target=device.id))
            return
        first = self._moves_before.get((device.id, device.record.seq), len(self._moves))
        units = sum(m.quantity or 0 for m in self._moves[first:] if m.device == device.id)
        done = verbs.Done(by=BY, target=device.id, taken=units)
        self.host.operate(done if units else verbs.Retry(by=BY, target=device.id))

    def _inspect_slot(self, controller: Controller, alarm: Alarm) -> None:
        for load, location in self.plant.loads().items():
            if location == alarm.location and load in self.tampering.loads:
                self._find(controller, load)
        self.host.operate(verbs.PutBack(by=BY, target=alarm.location or ""))

    def _find(self, controller: Controller, name: str) -> None:
        """Make the record of a load that was tampered with true, or take a stranger away."""
        if name not in self.tampering.loads:
            return
        true, record = self.plant.loads().get(name), controller.inventory.loads.get(name)
        if record and true is None:
            self.host.operate(verbs.Correct(by=BY, target=name, location=MISSING))
            self.host.operate(verbs.WriteOff(by=BY, target=name))
        elif true and not record and self.layout[true].kind == "slot":
            keep = verbs.Correct(by=BY, target=name, location=true)
            if self.rng.random() < 0.5 or self.host.operate(keep):
                self._take_away(name)

    def _take_away(self, name: str) -> None:
        self.tampering.remove(self.plant, name, self.network.now_s)

    def _make_room(self, controller: Controller, alarm: Alarm) -> None:
        """Strangers, or a shuttle pushed to another tier, can leave a tote with no slot."""
        calm = len(controller.alarms) == 1 and not controller.floor.stops
        tampered = self.tampering.lanes or self.tampering.surprises
        if calm and alarm.load and tampered and self.network.now_s > 2 * WORK_S:
            self._take_away(alarm.load)

    def take_stock(self, controller: Controller) -> bool:
        """When all is still, walk the places that were tampered with.

        Returns whether it is done: one correction can set the next load moving.
        """
        done = True
        touched, removed = self.tampering.loads, self.tampering.removed
        for name in [*sorted(removed), *sorted(touched - removed)]:
            self._find(controller, name)
        for name in sorted(self.tampering.units):
            units, record = self.plant.quantity(name), controller.inventory.loads.get(name)
            if record and units is not None and record.quantity != units:
                refused = self.host.operate(verbs.Correct(by=BY, target=name, quantity=units))
                done &= refused != "in_use"
        return done
