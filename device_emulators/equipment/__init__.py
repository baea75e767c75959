"""One emulator for each kind of device. A new kind is a file here and a row in this table."""

from device_emulators.device import Device
from device_emulators.equipment import cross_aisle, dispensers
from device_emulators.equipment.crane import Crane
from device_emulators.equipment.decant_station import DecantStation
from device_emulators.equipment.infeed import Infeed
from device_emulators.equipment.merge import Merge
from device_emulators.equipment.mixer import Mixer
from device_emulators.equipment.outfeed import Outfeed
from device_emulators.equipment.rail_vehicle import RailVehicle
from device_emulators.equipment.shuttle import Shuttle
from device_emulators.equipment.shuttle_lift import ShuttleLift
from device_emulators.equipment.station import Station
from device_emulators.equipment.tote_lifts import RetrievalLift, StorageLift

KINDS: dict[str, type[Device]] = {
    "shuttle": Shuttle,
    "storage-lift": StorageLift,
    "retrieval-lift": RetrievalLift,
    "shuttle-lift": ShuttleLift,
    "crane": Crane,
    "mixer": Mixer,
    "infeed": Infeed,
    "outfeed": Outfeed,
    "merge": Merge,
    "station": Station,
    "rail-vehicle": RailVehicle,
    "decant-station": DecantStation,
    **cross_aisle.KINDS,
    **dispensers.KINDS,
}
