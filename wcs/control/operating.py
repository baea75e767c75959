"""Carries out operators' verbs. One that is refused has changed nothing."""

import re
from dataclasses import replace

from wcs.control import corrections, stops
from wcs.control.alarms import CURES
from wcs.control.crane_aisle.sharing import correct_onto
from wcs.control.devices.carrier import Carrier
from wcs.control.devices.device import Device
from wcs.control.devices.link import DeviceLink
from wcs.control.dispensers import reports
from wcs.control.errors import Refusal
from wcs.control.floor import Floor
from wcs.control.stations.picker import ScreenPicker
from wcs.control.work.orders import Orders
from wcs.control.work.tasks import Tasks
from wcs.inventory.load import Load
from wcs.protocol import verbs
from wcs.protocol.devices import UNIT_STEPS, State
from wcs.protocol.events import Event
from wcs.site.layout import UnknownLocation
from wcs.site.places import MISSING, Place

HALTED = ("faulted", "in_doubt")


class Operating:
    def __init__(self, floor: Floor, link: DeviceLink, tasks: Tasks, orders: Orders) -> None:
        self.floor, self.link, self.tasks, self.orders = floor, link, tasks, orders

    def carry_out(self, verb: verbs.AnyVerb) -> Event:
        """Returns the event that records it, which goes before those that it caused."""
        floor = self.floor
        first, floor.operator = len(floor.out.events), verb.by
        try:
            self._dispatch(verb)
        finally:
            floor.operator = None
        given = verb.model_dump(exclude={"verb", "by", "target"}, exclude_none=True)
        said = (k if v is True else f"{k}={v}" for k, v in given.items() if v is not False)
        words = [verb.verb, verb.target, *said]
        event = Event(f"operator.{verb.verb}", target=verb.target, by=verb.by)
        event.detail = f"{verb.by}: {' '.join(words)}."
        floor.out.events.insert(first, event)
        return event

    def _dispatch(self, verb: verbs.AnyVerb) -> None:
        floor, target = self.floor, verb.target
        match verb:
            case verbs.Pause():
                stops.stop(floor, "paused", self._pausable(target), verb.by)
            case verbs.Resume():
                self._lift("paused", target, "records_behind")
            case verbs.TakeOut():
                stops.stop(floor, "out_of_service", self._serviceable(target), verb.by)
            case verbs.PutBack():
                self._lift("out_of_service", target, "slot_suspect")
            case verbs.Retry() | verbs.Done():
                self._settle(verb)
            case verbs.Correct():
                self._correct(correct_onto(floor, verb))
            case verbs.WriteOff():
                self._write_off(target)
            case verbs.Cancel() | verbs.Prioritize():
                self._change_work(verb)
            case verbs.Confirm():
                self._confirm(verb)
            case verbs.Restocked():
                reports.restocked(floor, verb)
            case verbs.Recount():
                reports.recount(floor, verb)
            case verbs.ReleaseWave():
                if not self.orders.waves.release():
                    raise Refusal("no_wave", "No order is waiting for its wave.")
            case verbs.Acknowledge():
                self._acknowledge(target, verb.by)

    def _pausable(self, target: str) -> str:
        if target == stops.SITE or target in self.floor.equipment or target in self.link.devices:
            return target
        raise Refusal("unknown_target", f"{target} is no device or equipment, nor `site`.")

    def _serviceable(self, target: str) -> str:
        floor = self.floor
        place, tier = floor.layout.find(target), re.fullmatch(r"(.+)\.([1-9][0-9]{0,2})", target)
        aisle = floor.layout.aisles.get(tier[1]) if tier else None
        if tier and aisle and int(tier[2]) <= aisle.tiers:
            return target
        if target in floor.equipment or (place and place.kind in ("slot", "device")):
            return target
        raise Refusal("unknown_target", f"{target} is no device, equipment, tier or slot.")

    def _lift(self, how: stops.How, target: str, alarm: str) -> None:
        if not stops.is_stopped(self.floor, how, target):
            state = how.replace("_", " ")
            stopped = [stop.target for stop in self.floor.stops.values() if stop.how == how]
            others = f"; these are: {', '.join(stopped[:10])}" if stopped else ""
            raise Refusal("not_stopped", f"{target} itself is not {state}{others}.")
        stops.lift(self.floor, how, target)
        self.floor.alarms.end(alarm, target)

    def _settle(self, verb: verbs.Retry | verbs.Done) -> None:
        if (device := self.link.devices.get(verb.target)) is None:
            raise Refusal("unknown_target", f"There is no device {verb.target}.")
        state, step = device.state, device.record.step
        if state is None or not (device.fault or (step and step.in_doubt)):
            raise Refusal("not_failed", f"{device.id} has no failed or doubtful step.")
        if device.silent or state.mode != "auto":
            raise Refusal("not_in_auto", f"{device.id} has to be reporting, and in auto, first.")
        if isinstance(verb, verbs.Done):
            if step is None or step.op == "reset":
                raise Refusal("not_failed", f"{device.id} has no step to declare done: retry it.")
            if not device.happened(step, state, True):
                holds = ", ".join(state.loads) or "nothing"
                raise Refusal("contradicted", f"{device.id} reports that it holds {holds}.")
            if step.op == "count" and verb.taken is None:
                raise Refusal("malformed", "taken: give the number of units that were counted.")
            device.end(step, replace(state, taken=verb.taken), True)
        self.link.retry(device, state)
        device.refresh()

    def _correct(self, verb: verbs.Correct) -> None:
        floor = self.floor
        load = floor.inventory.loads.get(verb.target)
        if verb.target in floor.layout.devices or (
            load is None and verb.location in (None, MISSING)
        ):
            raise Refusal("unknown_load", f"There is no load {verb.target}; to add one, say where.")
        place = self._place_for(verb.location, load) if verb.location is not None else None
        holder = (
            self.link.devices[floor.in_hand[load.id].id]
            if load and load.id in floor.in_hand
            else None
        )
        if holder and holder.condition not in (*HALTED, "out_of_service"):
            raise Refusal("in_use", f"{holder.why().detail} Wait, or take it out of service.")
        if holder and place and (step := holder.record.step):
            if step.op in UNIT_STEPS:
                raise Refusal("in_use", f"Settle the step at {holder.id} first: retry, or done.")
            holder.end(step, holder.state or State("", 0), False)
            holder.refresh()
        if load is None:
            floor.inventory.add(load := Load(verb.target))
        if verb.sku is not None or verb.quantity is not None:
            corrections.recount(floor, load, verb.sku, verb.quantity, "recounted")
        if place and place.kind == "missing" and load.location != MISSING:
            corrections.lost(floor, load, None, f"{load.id} was declared missing.")
        elif place and place.name != load.location:
            corrections.found(floor, load.id, place)

    def _place_for(self, location: str, load: Load | None) -> Place:
        floor = self.floor
        try:
            place = floor.layout[location]
        except UnknownLocation as error:
            raise Refusal("unknown_location", f"{error}.") from None
        device: Device | None = self.link.devices.get(location)
        no_deck = device is not None and not isinstance(device, Carrier)
        if place.kind in ("transfer", "loop") or no_deck:
            raise Refusal("unknown_location", f"{location} is no place where a load can stand.")
        if place.kind == "slot":
            other = floor.inventory.racks[place.owner].tier[place.tier].load_at(place)
            if other and other is not load:
                raise Refusal(
                    "slot_taken", f"{other.id} is recorded in {location}: correct it first."
                )
            if load and (load.height or 0) > floor.layout.aisles[place.owner].heights[place.tier]:
                raise Refusal("too_tall", f"{load.id} is too tall for {location}.")
        return place

    def _write_off(self, name: str) -> None:
        load = self.floor.inventory.loads.get(name)
        if load is None or load.location != MISSING:
            raise Refusal("not_missing", f"{name} is not missing. Correct it to `missing` first.")
        corrections.adjusted(self.floor, load, None, "written_off", f"{name} is written off.")
        self.floor.forget(load)

    def _change_work(self, verb: verbs.Cancel | verbs.Prioritize) -> None:
        task = self.tasks.ledger.open.get(verb.target) if verb.of == "task" else None
        order = self.orders.ledger.open.get(verb.target) if verb.of == "order" else None
        if task is None and order is None:
            raise Refusal(f"unknown_{verb.of}", f"There is no open {verb.of} {verb.target}.")
        if isinstance(verb, verbs.Cancel):
            (self.tasks if task else self.orders).cancel(verb.target)
        elif task:
            self.tasks.reprioritize(task, verb.priority)
        elif order:
            self.orders.reprioritize(order, verb.priority)

    def _confirm(self, verb: verbs.Confirm) -> None:
        picker = self.link.devices.get(f"{verb.target}.station")
        if not isinstance(picker, ScreenPicker):
            raise Refusal("unknown_target", f"{verb.target} is no station with a screen.")
        picker.confirm(verb.step, verb.taken)

    def _acknowledge(self, name: str, by: str) -> None:
        if (alarm := self.floor.alarms.get(name)) is None:
            raise Refusal("unknown_alarm", f"There is no alarm {name}.")
        alarm.acknowledged_by = by
        self.floor.keep(alarm)
        if "acknowledge" in CURES[alarm.code]:
            self.floor.alarms.end(alarm.code, name.partition(":")[2])
