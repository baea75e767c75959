"""What is read from the service and its controller at each scrape."""

from collections import Counter as Tally
from collections.abc import Iterator, Sequence
from itertools import product
from typing import get_args

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from adapters.metrics.family import gauge
from adapters.metrics.kinds import KindMetrics
from wcs.control.alarms import CURES
from wcs.control.controller import Controller
from wcs.control.devices.device import Condition
from wcs.control.floor import Floor
from wcs.control.stops import SITE, How
from wcs.service.answers import Unavailable
from wcs.service.service import Service

SCOPES = ("site", "equipment", "device", "tier", "slot")
LASTING = ("store", "retrieve", "count", "order")  # the kinds of work that do not end at once


class Gauges(Collector):
    """Read at each scrape, from counts that the controller keeps anyway."""

    def __init__(self, service: Service, kinds: Sequence[KindMetrics]) -> None:
        self._service, self._kinds = service, kinds

    def collect(self) -> Iterator[Metric]:
        service, presence = self._service, self._service.presence
        yield GaugeMetricFamily("wcs_ready", "1 if /readyz passes", not presence.trouble)
        yield GaugeMetricFamily("wcs_link_up", "1 if connected", not presence.link_trouble)
        yield GaugeMetricFamily("wcs_stalled", "1 if the store fails", bool(presence.store_trouble))
        inbox = presence.inbox
        yield GaugeMetricFamily("wcs_requests_queued", "Not yet handled", len(inbox.requests))
        yield CounterMetricFamily("wcs_requests_refused", "For a full queue", inbox.refused)
        try:
            controller = service.controller
        except Unavailable:
            return
        yield GaugeMetricFamily("wcs_epoch", "This controller's epoch", service.marks.epoch)
        yield GaugeMetricFamily(
            "wcs_events_unconfirmed", "Not yet confirmed by the broker", service.unconfirmed_events
        )
        yield CounterMetricFamily("wcs_plant_seconds", "The plant's clock", service.now_s)
        yield CounterMetricFamily(
            "wcs_internal_errors", "Batches that made the controller fail", service.internal_errors
        )

        yield from _work(controller)
        yield from _trouble(controller)
        yield from _stock(controller.floor)
        for kind in self._kinds:
            yield from kind.collect(controller)


def _work(controller: Controller) -> Iterator[Metric]:
    backlog = Tally(dict.fromkeys(product(LASTING, ("waiting", "running")), 0))
    backlog.update((task.request.type, task.stage) for task in controller.tasks.values())
    backlog.update((order.request.type, order.stage) for order in controller.orders.values())
    yield gauge("wcs_backlog", "Live tasks and orders", ["kind", "stage"], backlog.items())
    gathering = len(controller.order_book.waves.gathering)
    yield GaugeMetricFamily("wcs_orders_gathering", "Waiting for their wave", gathering)


def _stock(floor: Floor) -> Iterator[Metric]:
    yield GaugeMetricFamily("wcs_loads", "Loads on record", len(floor.inventory.loads))
    held = set(floor.inventory.held.values())
    holds = [(("load",), len(held)), (("lot",), len(floor.lot_holds))]
    yield gauge("wcs_holds", "Holds that stand", ["scope"], holds)
    held.update(*(floor.inventory.of_lot(hold.lot, hold.sku) for hold in floor.lot_holds.values()))
    yield GaugeMetricFamily("wcs_held_loads", "On hold, or of a lot that is", len(held))
    yield GaugeMetricFamily("wcs_held_units", "In those", sum([x.quantity or 0 for x in held]))


def _trouble(controller: Controller) -> Iterator[Metric]:
    """Every series is there at zero too, so that a graph shows calm and not a gap."""
    devices = controller.devices.values()
    kinds = sorted({device.spec.kind for device in devices})
    conditions = Tally(dict.fromkeys(product(kinds, get_args(Condition)), 0))
    conditions.update((device.spec.kind, device.condition) for device in devices)
    yield gauge("wcs_devices", "Devices", ["kind", "condition"], conditions.items())

    alarms = Tally({(code,): 0 for code in CURES})
    alarms.update((alarm.code,) for alarm in controller.alarms.values())
    yield gauge("wcs_alarms", "Alarms that stand", ["code"], alarms.items())
    unseen = sum(alarm.acknowledged_by is None for alarm in controller.alarms.values())
    yield GaugeMetricFamily("wcs_alarms_unacknowledged", "Alarms that no one has seen", unseen)

    stops = Tally(dict.fromkeys(product(get_args(How), SCOPES), 0))
    stops.update((s.how, _scope(controller, s.target)) for s in controller.floor.stops.values())
    yield gauge("wcs_stops", "Paused or out of service", ["how", "scope"], stops.items())


def _scope(controller: Controller, target: str) -> str:
    if target == SITE:
        return "site"
    if target in controller.floor.equipment:
        return "equipment"
    if target in controller.devices:
        return "device"
    return "slot" if controller.floor.layout.slot(target) else "tier"


def busy_lines(service: Service) -> bytes:
    """Written by hand, as the library would hold the loop for 15 µs a device.

    The names in a site file hold nothing that needs escaping.
    """
    try:
        devices = service.controller.devices.values()
    except Unavailable:
        return b""
    name = "wcs_device_busy_seconds_total"
    lines = [f'{name}{{device="{d.id}",kind="{d.spec.kind}"}} {d.busy_s:.3f}\n' for d in devices]
    return f"# HELP {name} Plant time in steps\n# TYPE {name} counter\n{''.join(lines)}".encode()
