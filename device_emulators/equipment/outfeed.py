"""An outfeed: it has no steps, and reports its free room."""

from device_emulators.device import Device
from device_emulators.world import World
from wcs.site.places import DeviceSpec

OPEN_ROOM = 1000  # where loads are carried off as fast as they come


class Outfeed(Device):
    __slots__ = ("line",)

    def __init__(self, spec: DeviceSpec, world: World) -> None:
        super().__init__(spec, world)
        self.line = world.floor.spot(spec.start)
        self.line.sensors += (self.notice,)

    def sense(self) -> None:
        line = self.line
        if line.blocked:
            self.room = 0
        else:
            self.room = OPEN_ROOM if line.place.leaves else line.capacity - len(line.loads)
