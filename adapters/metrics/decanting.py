"""What has been decanted, what is still to be, and the empty totes for it."""

from collections.abc import Iterator, Sequence

from prometheus_client.core import GaugeMetricFamily, Metric

from adapters.metrics.family import counter
from wcs.control.controller import Controller
from wcs.control.replenishment.replenishment import Replenishment
from wcs.protocol.events import Event
from wcs.site.rail import DecantStation


class DecantMetrics:
    def __init__(self, tables: Sequence[DecantStation]) -> None:
        self._station_at = {table.queue: table.id for table in tables}
        self._units = dict.fromkeys(self._station_at.values(), 0)

    def count(self, event: Event, controller: Controller) -> None:
        """A decant adjusts two loads. The tote was empty, so what it holds is what was moved."""
        if event.reason == "decanted" and (station := self._station_at.get(event.location or "")):
            self._units[station] += event.quantity or 0

    def collect(self, controller: Controller) -> Iterator[Metric]:
        units = [((station,), count) for station, count in self._units.items()]
        yield counter("wcs_units_decanted", "Into totes", ["station"], units)
        for area in controller.order_book.areas.values():
            if isinstance(supply := getattr(area, "supply", None), Replenishment):
                refills, empties = supply.refills, supply.empties.totes
                yield GaugeMetricFamily("wcs_refills_open", "SKUs to decant", len(refills.open))
                yield GaugeMetricFamily("wcs_refill_totes", "That those will fill", refills.totes)
                yield GaugeMetricFamily("wcs_empty_totes", "That can be filled", len(empties))
