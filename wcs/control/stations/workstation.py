"""What every station does: keep the load at the head of a queue until its picker is done with it.

A load is called only when the station has a place for it. So the way out of an aisle never waits
for a station, and no circle of full buffers can close.
"""

from wcs.control.errors import Wait
from wcs.control.floor import Floor, Handler
from wcs.control.stations.picker import Picker, ScreenPicker, Taken
from wcs.inventory.load import Load, Trip
from wcs.site.places import Place
from wcs.site.stations import Workstation as Spec


class Workstation:
    def __init__(self, floor: Floor, spec: Spec, taken: Taken) -> None:
        self.floor = floor
        self.id = spec.id
        self.queue = floor.inventory.lines[spec.queue]
        self.work = floor.run.stopwatch("station_call", self._work)
        kind = ScreenPicker if spec.confirm == "screen" else Picker
        self.picker = kind(floor, spec, self.work, taken)
        self._outlets: dict[str, str] = {}  # by queue, the device that takes loads from it
        self._served_by = spec.served_by
        floor.equipment[spec.id] = floor.stations[spec.id] = self
        self.add_queue(spec.id, spec.queue, spec.outlet)

    def add_queue(self, destination: str, queue: str, outlet: str) -> None:
        self.floor.queues[destination] = self.floor.layout[queue]
        self.floor.watchers[queue].append(self.work)
        self._outlets[queue] = outlet

    def _work(self) -> None:
        raise NotImplementedError

    @property
    def down(self) -> bool:
        return self.picker.down or self.cut_off_by() is not None

    def cut_off_by(self) -> Handler | None:
        """A device that brings its loads or takes them away, and is down."""
        handlers, names = self.floor.handlers, (*self._outlets.values(), *self._served_by)
        return next((handlers[name] for name in names if handlers[name].down), None)

    def wake(self) -> None:
        self.floor.woken[self.work] = None

    def changed(self, place: Place) -> None:
        """It watches its queues instead, so that tasks get a free place before orders do."""

    def review(self) -> None:
        self.picker.refresh()
        self.wake()

    def head(self, destination: str) -> Load | None:
        """The first load of a queue, if it is there for this station."""
        line = self.floor.inventory.lines[self.floor.queues[destination].name]
        trip = line[0].trip if line else None
        return line[0] if trip and trip.returns and trip.to == destination else None

    def counts(self, load: Load) -> bool:
        """Whether the load stays to be counted. The count begins when it can."""
        if not (load.trip and load.trip.count) or self.picker.down:
            return False
        if self.picker.can_handle(load):
            self.picker.count(load)
        return True

    def let_go(self, load: Load, onward: Trip | None = None) -> None:
        self.floor.set_trip(load, None if load.reserved else onward)
        self.floor.stock_changed(load)

    def why(self, load: Load, place: Place) -> Wait:
        to = next(to for to, queue in self.floor.queues.items() if queue is place)
        if self.head(to):
            return self.picker.why()
        return self.floor.handlers[self._outlets[place.name]].why()
