"""One alarm for all the stopped devices of a line, since one button stops them together."""

from collections.abc import Iterable

from wcs.control.devices.device import Device
from wcs.control.floor import Floor

CODE = "device_stopped"


class StopAlarm:
    """It names the device that stopped first."""

    def __init__(self, floor: Floor, line: str, devices: Iterable[str]) -> None:
        self.floor, self._line = floor, line
        self._stopped: dict[str, Device] = {}
        self._named = [name for name in devices if f"{CODE}:{name}" in floor.alarms]

    def note(self, device: Device) -> None:
        """Its condition has changed."""
        floor = self.floor
        if device.condition == "stopped":
            self._stopped[device.id] = device
            if not self._named:
                self._name_one()
            return
        was_stopped = self._stopped.pop(device.id, None)
        if not self._stopped and (was_stopped or device.id in self._named):
            self._name_one()
        elif device.id in self._named:  # the others' release may be a heartbeat behind
            later_s = floor.now_s + floor.wall_s(2 * floor.site.timing.heartbeat)
            floor.at(later_s, self._name_one, wall=True)

    def _name_one(self) -> None:
        alarms = self.floor.alarms
        for name in self._named:
            if name not in self._stopped:
                alarms.end(CODE, name)
        self._named = [name for name in self._named if name in self._stopped]
        if not self._named and (device := next(iter(self._stopped.values()), None)):
            self._named = [device.id]
            detail = f"{device.why().detail} This alarm stands for all that stop on {self._line}."
            alarms.sound(CODE, device.id, detail, device=device.id, location=device.place.name)
