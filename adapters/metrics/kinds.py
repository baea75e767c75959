"""The metrics that belong to one kind of equipment. A new kind adds a file, and a row here."""

from collections.abc import Callable, Iterator
from typing import Any, Protocol

from prometheus_client.core import Metric

from adapters.metrics.aisles import AisleMetrics
from adapters.metrics.cross_aisle import BlockMetrics
from adapters.metrics.decanting import DecantMetrics
from adapters.metrics.dispensers import DispenserMetrics
from adapters.metrics.rail import RailMetrics
from wcs.control.controller import Controller
from wcs.protocol.events import Event
from wcs.site.aisles import Aisle
from wcs.site.cross_aisle import CrossAisleBlock
from wcs.site.dispensers import DispenserLine
from wcs.site.rail import DecantStation, Rail
from wcs.site.site import Site
from wcs.site.table import EquipmentTable, tables_of


class KindMetrics(Protocol):
    """It is built from the site's tables of its kind."""

    def count(self, event: Event, controller: Controller) -> None:
        """Called for every event, so it must be quick."""

    def collect(self, controller: Controller) -> Iterator[Metric]:
        """Called at each scrape."""


# A kind without a row still has its devices and decisions in the metrics of the whole site.
KINDS: dict[type[EquipmentTable], Callable[[Any], KindMetrics]] = {
    Aisle: AisleMetrics,
    Rail: RailMetrics,
    DecantStation: DecantMetrics,
    CrossAisleBlock: BlockMetrics,
    DispenserLine: DispenserMetrics,
}


def metrics_of(site: Site) -> list[KindMetrics]:
    """Only for the kinds that it has."""
    equipment = site.equipment
    return [build(found) for kind, build in KINDS.items() if (found := tables_of(equipment, kind))]
