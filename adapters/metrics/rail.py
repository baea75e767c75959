"""The pallets that wait along the rail."""

from collections.abc import Iterator, Sequence

from prometheus_client.core import Metric

from adapters.metrics.family import gauge
from wcs.control.controller import Controller
from wcs.protocol.events import Event
from wcs.site.rail import DOCK_OUT, Rail


class RailMetrics:
    def __init__(self, tables: Sequence[Rail]) -> None:
        (self._rail,) = tables

    def count(self, event: Event, controller: Controller) -> None:
        """Pallets that leave whole are among the stock's adjustments, as `shipped`."""

    def collect(self, controller: Controller) -> Iterator[Metric]:
        stops = self._rail.positions(controller.site.decant_stations)
        lines = controller.inventory.lines
        rows = [((stop,), len(lines[stop])) for stop in stops if stop != DOCK_OUT]
        yield gauge("wcs_rail_pallets", "Pallets at a stop of the rail", ["stop"], rows)
