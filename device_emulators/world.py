"""What the devices of one plant share."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random
from typing import TYPE_CHECKING

from device_emulators.agenda import Agenda
from device_emulators.floor import Floor
from device_emulators.moves import Move
from device_emulators.transit import Transit
from wcs.protocol.devices import State
from wcs.protocol.events import Event
from wcs.protocol.work import Request
from wcs.site.site import Site

if TYPE_CHECKING:
    from device_emulators.device import Device
    from device_emulators.following.others import Others


@dataclass(slots=True, eq=False)
class World:
    site: Site
    floor: Floor
    agenda: Agenda
    transit: Transit
    rng: Random
    publish: Callable[[State], None]
    log: Callable[[Move], None] | None
    terse: bool
    devices: "dict[str, Device]" = field(default_factory=dict)
    # Emulated people hear events, and answer as a WMS would.
    listeners: list[Callable[[Event], None]] = field(default_factory=list)
    requests: deque[Request] = field(default_factory=deque)
    others: "Others | None" = None  # if some devices are not emulated here

    def emulates(self, device: str) -> bool:
        """Otherwise it is real, and only a stand-in follows it here."""
        return self.others is None or device not in self.others.followers
