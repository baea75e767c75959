"""What a device's `loads` speak of, found by trying its `sense`, so that no kind need say."""

from dataclasses import dataclass

from device_emulators.device import Device
from device_emulators.floor import Load, Spot

_CROWD = [Load("")] * 256  # as many as a state can name


@dataclass(frozen=True, slots=True)
class View:
    spot: Spot  # the line that it watches, or else its own deck
    depth: int  # how many loads it sees there


def view_of(device: Device) -> View | None:
    floor = device.world.floor
    line = floor.find(floor.layout.devices[device.id].start)
    spot = line if line and device.notice in line.sensors else floor.find(device.id)
    if spot is None:
        return None
    loads, spot.loads = spot.loads, _CROWD
    device.sense()
    depth = device.loads.count("")
    spot.loads = loads
    device.sense()
    return View(spot, depth)
