"""What the trials know of each kind of equipment. A new kind is a file and a row in this table."""

from device_emulators.trials.equipment.conveyor import Conveyor
from device_emulators.trials.equipment.crane_aisles import CraneAisles
from device_emulators.trials.equipment.cross_aisle import CrossAisle
from device_emulators.trials.equipment.dispensers import Dispensers
from device_emulators.trials.equipment.kind import Kind
from device_emulators.trials.equipment.mixing_aisles import MixingAisles
from device_emulators.trials.equipment.rail import Rail
from device_emulators.trials.equipment.shuttle_aisles import ShuttleAisles

# Each sees the tables, stock and work of those before it.
KINDS: tuple[Kind, ...] = (
    ShuttleAisles(),
    CraneAisles(),
    Conveyor(),
    CrossAisle(),
    Rail(),
    MixingAisles(),  # after the rail, which they cannot be on
    Dispensers(),
)
