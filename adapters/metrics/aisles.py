"""How full each aisle is."""

from collections.abc import Iterator, Sequence

from prometheus_client.core import Metric

from adapters.metrics.family import gauge
from wcs.control.controller import Controller
from wcs.protocol.events import Event
from wcs.site.aisles import Aisle


class AisleMetrics:
    def __init__(self, tables: Sequence[Aisle]) -> None:
        self._names = [table.id for table in tables]

    def count(self, event: Event, controller: Controller) -> None:
        """A rack keeps its own counts."""

    def collect(self, controller: Controller) -> Iterator[Metric]:
        racks = [((name,), controller.inventory.racks[name]) for name in self._names]
        yield gauge("wcs_rack_slots", "Slots", ["aisle"], [(k, rack.slots) for k, rack in racks])
        occupied = [(k, rack.occupied) for k, rack in racks]
        yield gauge("wcs_rack_occupied_slots", "Slots that hold a load", ["aisle"], occupied)
        if riders := [(k, rack.riders) for k, rack in racks if rack.shares > 1]:
            yield gauge("wcs_rack_riders", "Loads on the pallets of others", ["aisle"], riders)
