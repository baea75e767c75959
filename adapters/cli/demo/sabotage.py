"""The faults that the demo can put into its plant, and how each is mended."""

import asyncio
import math
import secrets
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from adapters.cli.demo.victims import spare_load, working_carriers
from adapters.mqtt.plant_link import PlantLink
from adapters.web.demo import Breakage, Impossible, Kind
from device_emulators.plant import Plant
from wcs.control.devices.device import Device
from wcs.control.errors import Refusal
from wcs.inventory.load import Load
from wcs.protocol.verbs import PutBack, Retry
from wcs.protocol.work import RetrieveTask
from wcs.service.answers import Unavailable
from wcs.service.service import Service

CARRIERS = ("shuttle", "crane")
BELT = "dispenser-belt"  # stands in where there is no carrier
AWAY_SILENCES = 3  # long enough for the alarm to be raised, and then read
LOOKS, LOOK_S = 100, 0.01  # for a shuttle in mid-step
URGENT = 1000

# The alarm, what was done, and what the controller will do.
STORIES: dict[Kind, tuple[str, str, str]] = {
    "jam": (
        "device_fault",
        "{subject} was jammed.",
        "It raises an alarm, keeps the shuttle's load and step, and routes new work round it."
        " Press Retry on the alarm, and the shuttle carries on.",
    ),
    "empty-slot": (
        "slot_suspect",
        "{load} was taken out of {subject} behind the controller's back.",
        "When the slot is found empty, it closes the slot, records the load as missing, tells the"
        " WMS and fails the retrieval. Put the slot back in service, and write the load off.",
    ),
    "emergency-stop": (
        "device_stopped",
        "The emergency stop of {aisle} was pressed.",
        "It raises an alarm for each stopped machine, and sends new work to other aisles. Once the"
        " stop is released, it resets the interrupted steps and carries on by itself.",
    ),
    "silence": (
        "device_silent",
        "{subject} lost its network for {away_s:g} s.",
        "After {silence_s:g} s of silence, or once a step is overdue, it raises an alarm and routes"
        " work round the device. When that reports again, it works out what became of the step"
        " and carries on by itself.",
    ),
    "reboot": (
        "device_silent",
        "{subject} lost its power for {away_s:g} s, and with it its memory.",
        "After {silence_s:g} s of silence, or once a step is overdue, it raises an alarm. When the"
        " device starts again, it compares its place and load with the records, and carries on.",
    ),
}
# No work goes round a belt.
_QUEUE = "it raises an alarm, and orders queue."
ON_A_LINE: dict[Kind, str] = {
    "jam": f"When the belt next moves, {_QUEUE} Press Retry on the alarm, and it carries on.",
    "emergency-stop": f"For the whole line {_QUEUE} Once the stop is released, it carries on"
    " by itself.",
    "silence": f"After {{silence_s:g}} s of silence, {_QUEUE} When the belt reports again, it"
    " carries on by itself.",
    "reboot": f"After {{silence_s:g}} s of silence, {_QUEUE} When the belt starts again, it"
    " reads where the windows are, and carries on.",
}


@dataclass(frozen=True, slots=True)
class Damage:
    breakage: Breakage
    lasts_s: float | None  # on the wall clock, if it ends by itself
    retrieval: RetrieveTask | None  # to be submitted, or nothing would meet the fault


class Saboteur:
    def __init__(
        self, service: Service, link: PlantLink, plant: Plant, ordered: Collection[str]
    ) -> None:
        self.service, self.link, self.plant, self._ordered = service, link, plant, ordered
        self.stopped: set[str] = set()  # aisles
        self._away: set[str] = set()  # devices, which the controller may yet think well

    async def damage(self, kind: Kind, aisle: str | None) -> Damage:
        """Raises Impossible and Unavailable."""
        if trouble := self.service.presence.trouble:
            raise Unavailable(trouble)
        controller = self.service.controller
        on_line = aisle in controller.dispenser_lines or not (aisle or controller.aisles)
        if aisle is not None and not on_line and aisle not in controller.aisles:
            raise Impossible(f"There is no aisle {aisle}.")
        if kind == "empty-slot":
            if on_line:
                raise Impossible("A dispenser line has no slots, so no load can be taken from one.")
            return self._empty_slot(aisle)
        if kind == "jam" and not on_line:
            return await self._jam(aisle)
        device, faults = (
            self._carriers(aisle, (BELT,) if on_line else CARRIERS)[0],
            self.plant.faults,
        )
        if kind == "jam":
            faults.jam(device.id, self.link.step_in())
        elif kind == "emergency-stop":
            self.stopped.add(device.spec.owner)
            faults.emergency_stop(device.spec.owner, True, self.link.step_in())
        elif kind == "silence":
            self._away.add(device.id)
            faults.silence(device.id, True, self.link.step_in())
        else:
            self._away.add(device.id)
            # `mend` ends it, as a span of plant time would stretch with the speed.
            faults.reboot(device.id, math.inf, self.link.step_in())
        return self._describe(kind, device.spec.owner, device.id)

    async def mend(self, breakage: Breakage) -> None:
        """Does nothing if a person was quicker. Raises Unavailable."""
        subject, faults = breakage.subject, self.plant.faults
        if breakage.kind == "silence":
            self._away.discard(subject)
            faults.silence(subject, False, self.link.step_in())
        elif breakage.kind == "reboot":
            self._away.discard(subject)
            faults.reboot(subject, 0.0, self.link.step_in())
        elif breakage.kind == "emergency-stop":
            self.release_stop(breakage.aisle)
        elif breakage.alarm in self.service.controller.alarms:
            cure = Retry if breakage.kind == "jam" else PutBack
            with suppress(Refusal):
                await self.service.operate(cure(by="demo", target=subject))

    def release_stop(self, aisle: str) -> None:
        self.stopped.discard(aisle)
        self.plant.faults.emergency_stop(aisle, False, self.link.step_in())

    async def _jam(self, aisle: str | None) -> Damage:
        for _ in range(LOOKS):
            self.plant.advance(now_s := self.link.step_in())
            for shuttle in self._carriers(aisle, ("shuttle",)):
                if self.plant.is_busy(shuttle.id):
                    self.plant.faults.jam(shuttle.id, now_s)
                    return self._describe("jam", shuttle.spec.owner, shuttle.id)
            await asyncio.sleep(LOOK_S)
        shuttle, load = self._spare(aisle, ("shuttle",))
        self.plant.faults.jam(shuttle.id, self.link.step_in())
        return self._describe("jam", shuttle.spec.owner, shuttle.id, load)

    def _empty_slot(self, aisle: str | None) -> Damage:
        carrier, load = self._spare(aisle, CARRIERS)
        self.plant.faults.remove_load(load.id, self.link.step_in())
        return self._describe("empty-slot", carrier.spec.owner, load.location or "", load)

    def _carriers(self, aisle: str | None, kinds: tuple[str, ...]) -> list[Device]:
        spared = self._away | self.stopped
        if found := working_carriers(self.service.controller, aisle, kinds, spared):
            return found
        raise Impossible(f"No {' or '.join(kinds)} of {aisle or 'the site'} is in working order.")

    def _spare(self, aisle: str | None, kinds: tuple[str, ...]) -> tuple[Device, Load]:
        carriers = self._carriers(aisle, kinds)
        if found := spare_load(self.service.controller, carriers, self._ordered):
            return found
        raise Impossible(f"No load of {aisle or 'the site'} is at rest and within reach.")

    def _describe(self, kind: Kind, aisle: str, subject: str, load: Load | None = None) -> Damage:
        silence_s = self.service.site.timing.silence
        away_s = AWAY_SILENCES * silence_s
        code, what, expect = STORIES[kind]
        if aisle in self.service.controller.dispenser_lines:
            expect = ON_A_LINE[kind]
        task = None
        if load:
            task = RetrieveTask(id=f"demo-{secrets.token_hex(3)}", load=load.id, priority=URGENT)
        breakage = Breakage(
            kind=kind,
            aisle=aisle,
            subject=subject,
            what=what.format(subject=subject, aisle=aisle, load=load and load.id, away_s=away_s),
            expect=expect.format(silence_s=silence_s),
            alarm=f"{code}:{subject}",
            task=task.id if task else None,
        )
        return Damage(breakage, away_s if code == "device_silent" else None, task)
