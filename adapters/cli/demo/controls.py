"""What the control room's demo view works: the speed, and faults with their ends."""

import asyncio
import time
from collections import deque
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import count

from adapters.cli.demo.sabotage import Damage, Saboteur
from adapters.cli.send.follow import Follower
from adapters.mqtt.plant_link import PlantLink
from adapters.web.demo import Breakage, DemoView, Kind
from device_emulators.plant import Plant
from wcs.protocol.events import Event
from wcs.service.answers import Unavailable
from wcs.service.service import Service

MEND_AFTER_S = 60.0
TEND_S = 0.1
LISTED = 8


class DemoControls:
    """The routes exist before the plant does, and are unavailable until `tend` runs."""

    def __init__(
        self, follower: Follower, ordered: Collection[str], mend_after_s: float | None
    ) -> None:
        """`ordered` are SKUs to leave alone. Without `mend_after_s`, faults wait for a person."""
        self._follower, self._ordered, self._mend_after_s = follower, ordered, mend_after_s
        self._at_work: Saboteur | None = None
        self._breakages: deque[Breakage] = deque(maxlen=LISTED)
        self._to_mend: dict[str, tuple[float, Damage]] = {}  # by alarm, with the wall time
        self._numbers = count(1)
        self._one_at_a_time = asyncio.Lock()

    async def tend(self, service: Service, link: PlantLink, plant: Plant) -> None:
        """Until cancelled."""
        self._at_work = Saboteur(service, link, plant, self._ordered)
        unsubscribe = service.subscribe(self._follow_alarms)
        try:
            while True:
                await asyncio.sleep(TEND_S)
                for alarm in list(self._to_mend):
                    await self._mend_if_due(alarm)
        finally:
            self._at_work = None
            unsubscribe()

    def view(self) -> DemoView:
        return DemoView(
            speed=self._saboteur.service.speed,
            stopped=sorted(self._saboteur.stopped),
            mend_after_s=self._mend_after_s,
            breakages=list(self._breakages),
        )

    def set_speed(self, speed: float) -> None:
        """With no await between them, so that the three clocks stay together."""
        saboteur = self._saboteur
        saboteur.service.set_speed(speed)
        saboteur.link.set_speed(saboteur.plant, speed)
        self._follower.set_speed(speed)

    async def break_something(self, kind: Kind, aisle: str | None) -> Breakage:
        async with self._one_at_a_time:
            damage = await self._saboteur.damage(kind, aisle)
            breakage = damage.breakage
            breakage.number = next(self._numbers)
            self._breakages.appendleft(breakage)
            if (lasts_s := damage.lasts_s or self._mend_after_s) is not None:
                self._to_mend[breakage.alarm] = time.monotonic() + lasts_s, damage
            if damage.retrieval:
                await self._saboteur.service.submit(damage.retrieval)
            return breakage

    def release_stop(self, aisle: str | None) -> None:
        for name in [name for name in self._saboteur.stopped if aisle in (None, name)]:
            self._saboteur.release_stop(name)
            for breakage in self._breakages:
                if (breakage.kind, breakage.aisle) == ("emergency-stop", name):
                    breakage.stage = "over"

    @property
    def _saboteur(self) -> Saboteur:
        if self._at_work is None:
            raise Unavailable("The emulated plant is not running.")
        return self._at_work

    async def _mend_if_due(self, alarm: str) -> None:
        due_s, damage = self._to_mend[alarm]
        if time.monotonic() >= due_s:
            with suppress(Unavailable):  # then it is tried again
                await self._saboteur.mend(damage.breakage)
                if self._to_mend[alarm][1] is damage:
                    del self._to_mend[alarm]
                if damage.breakage.stage == "unnoticed":
                    damage.breakage.stage = "over"

    def _follow_alarms(self, events: Sequence[Event]) -> None:
        for event in events:
            for breakage in self._breakages if event.type.startswith("alarm.") else ():
                if event.id == breakage.alarm and breakage.stage != "over":
                    breakage.stage = "over" if event.type == "alarm.cleared" else "alarm"
