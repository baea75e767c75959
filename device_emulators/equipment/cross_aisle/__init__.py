"""The devices that only a cross-aisle block has. Its shuttles and stations are the usual ones."""

from device_emulators.device import Device
from device_emulators.equipment.cross_aisle.carriers import (
    BlockRetrievalLift,
    BlockStorageLift,
    CrossShuttle,
)
from device_emulators.equipment.cross_aisle.divert import Divert

KINDS: dict[str, type[Device]] = {
    "cross-shuttle": CrossShuttle,
    "block-storage-lift": BlockStorageLift,
    "block-retrieval-lift": BlockRetrievalLift,
    "divert": Divert,
}
