"""A line of automatic dispensers, and the people who restock it."""

from device_emulators.device import Device
from device_emulators.equipment.dispensers.belt import Belt
from device_emulators.equipment.dispensers.dispenser import Dispenser

KINDS: dict[str, type[Device]] = {"dispenser-belt": Belt, "dispenser": Dispenser}
