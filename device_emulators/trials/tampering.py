"""The record of what a trial has done to the plant by hand."""

from collections import Counter

from device_emulators.plant import Plant
from wcs.site.places import Place


class Tampering:
    """What was done behind the controller's back, which alone can excuse a wrong record."""

    def __init__(self) -> None:
        self.loads: set[str] = set()
        self.units: Counter[str] = Counter()  # added to each load; below 0 if taken
        self.lanes: Counter[tuple[str, int, int]] = Counter()  # surprises that each may give
        self.surprises: Counter[tuple[str, str]] = Counter()  # by equipment and fault code
        self.removed: set[str] = set()

    def slot(self, place: Place) -> None:
        self.lanes[place.owner, place.tier, place.lane] += 1

    def remove(self, plant: Plant, load: str, now_s: float) -> None:
        """With whatever rides on it."""
        gone = plant.faults.pallet_of(load)
        self.loads.update(gone)
        self.removed.update(gone)
        plant.faults.remove_load(load, now_s)

    def set_units(self, plant: Plant, load: str, units: int, now_s: float) -> None:
        if (before := plant.quantity(load)) is not None and before != units:
            self.units[load] += units - before
            plant.faults.set_quantity(load, units, now_s)
