"""Prometheus metrics. No label holds the id of a load, a task or an order."""

from collections import Counter as Tally
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from time import perf_counter
from typing import get_args

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Histogram,
    ProcessCollector,
    disable_created_metrics,
    generate_latest,
)
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from wcs.control.alarms import CURES
from wcs.control.controller import Controller
from wcs.control.devices.device import Condition
from wcs.control.stops import SITE, How
from wcs.protocol.events import Event
from wcs.service.answers import Unavailable
from wcs.service.service import Service

DECISION_BUCKETS_S = (1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.025, 0.1)
CYCLE_BUCKETS_S = (10, 20, 30, 45, 60, 90, 120, 180, 300, 600, 1200, 1800, 3600, 7200, 14_400)
KINDS = {"task": ("store", "retrieve", "cancel"), "order": ("order", "cancel")}
SCOPES = ("site", "equipment", "device", "tier", "slot")


class Metrics:
    """Give `stopwatch` to the Service, `watch` that service, and give `render` to the web."""

    def __init__(self) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = CollectorRegistry()
        self._watched: list[Service] = []
        ProcessCollector(registry=self.registry)
        self._decisions = self._histogram(
            "wcs_decision_seconds", "Wall time of one decision", DECISION_BUCKETS_S
        )
        self._cycles = self._histogram(
            "wcs_cycle_seconds", "Plant time from acceptance to completion", CYCLE_BUCKETS_S
        )
        self._lines = self._counter("wcs_order_lines", "Lines of completed orders", "result")
        self._units = self._counter("wcs_units_picked", "Units picked for orders that have ended")
        self._verbs = self._counter("wcs_verbs", "Operators' verbs carried out", "verb")
        # By event type: the counter, and the field of the event that labels it.
        self._counted = {
            "alarm.raised": (self._counter("wcs_alarms_raised", "Alarms raised", "code"), "reason"),
            "stock.adjusted": (
                self._counter("wcs_stock_adjustments", "Changes that no one asked for", "reason"),
                "reason",
            ),
        }
        for code in CURES:
            self._counted["alarm.raised"][0].labels(code)
        for topic, kinds in KINDS.items():
            for outcome in ("accepted", "completed", "cancelled", "failed", "rejected"):
                label = "reason" if outcome in ("failed", "rejected") else "kind"
                counter = self._counter(f"wcs_{topic}s_{outcome}", f"{topic}s {outcome}", label)
                self._counted[f"{topic}.{outcome}"] = counter, label
                for kind in kinds if label == "kind" else ():
                    counter.labels(kind)  # at zero, so that `rate` sees the first one

    def stopwatch(self, kind: str, decide: Callable[[], None]) -> Callable[[], None]:
        observe = self._decisions.labels(kind).observe

        def timed() -> None:
            started_s = perf_counter()
            decide()
            observe(perf_counter() - started_s)

        return timed

    def watch(self, service: Service) -> None:
        """Count its events from now on, and read its gauges at each scrape."""
        service.subscribe(self.count)
        self._watched.append(service)
        self.registry.register(_Gauges(service))

    def render(self) -> bytes:
        """Call this on the service's event loop, since it reads the controller."""
        return generate_latest(self.registry) + b"".join(map(_busy_lines, self._watched))

    def decisions(self) -> dict[float, float]:
        """How many decisions of any kind took no longer than each bound, in seconds."""
        counts = dict.fromkeys((*DECISION_BUCKETS_S, float("inf")), 0.0)
        for metric in self._decisions.collect():
            for sample in metric.samples:
                if "le" in sample.labels:
                    counts[float(sample.labels["le"])] += sample.value
        return counts

    def count(self, events: Sequence[Event]) -> None:
        for event in events:
            if counted := self._counted.get(event.type):
                counter, label = counted
                counter.labels(getattr(event, label) or "other").inc()
            elif event.type.startswith("operator."):
                self._verbs.labels(event.type.removeprefix("operator.")).inc()
            completed = event.type.endswith(".completed")
            if completed and event.cycle_s is not None and event.kind != "cancel":
                self._cycles.labels(event.kind).observe(event.cycle_s)
            for line in event.lines or ():
                self._units.inc(line.picked)
                if completed:
                    self._lines.labels("full" if line.picked >= line.ordered else "short").inc()

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(name, meaning.capitalize(), labels, registry=self.registry)

    def _histogram(self, name: str, meaning: str, buckets: Sequence[float]) -> Histogram:
        return Histogram(name, meaning, ["kind"], buckets=buckets, registry=self.registry)


class _Gauges(Collector):
    """Read at each scrape, from counts that the controller keeps anyway."""

    def __init__(self, service: Service) -> None:
        self._service = service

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

        stages = ("waiting", "running")
        backlog = Tally({(kind, stage): 0 for kind in ("store", "retrieve") for stage in stages})
        backlog.update({("order", stage): 0 for stage in stages})
        backlog.update((task.request.type, task.stage) for task in controller.tasks.values())
        backlog.update((order.request.type, order.stage) for order in controller.orders.values())
        yield _gauge("wcs_backlog", "Live tasks and orders", ["kind", "stage"], backlog.items())

        yield from _trouble(controller)

        inventory = controller.inventory
        yield GaugeMetricFamily("wcs_loads", "Loads on record", len(inventory.loads))
        slots = [((aisle,), rack.slots) for aisle, rack in inventory.racks.items()]
        yield _gauge("wcs_rack_slots", "Slots", ["aisle"], slots)
        occupied = [((aisle,), rack.occupied) for aisle, rack in inventory.racks.items()]
        yield _gauge("wcs_rack_occupied_slots", "Slots that hold a load", ["aisle"], occupied)


def _trouble(controller: Controller) -> Iterator[Metric]:
    """Every series is there at zero too, so that a graph shows calm and not a gap."""
    devices = controller.devices.values()
    kinds = sorted({device.spec.kind for device in devices})
    conditions = Tally(dict.fromkeys(product(kinds, get_args(Condition)), 0))
    conditions.update((device.spec.kind, device.condition) for device in devices)
    yield _gauge("wcs_devices", "Devices", ["kind", "condition"], conditions.items())

    alarms = Tally({(code,): 0 for code in CURES})
    alarms.update((alarm.code,) for alarm in controller.alarms.values())
    yield _gauge("wcs_alarms", "Alarms that stand", ["code"], alarms.items())
    unseen = sum(alarm.acknowledged_by is None for alarm in controller.alarms.values())
    yield GaugeMetricFamily("wcs_alarms_unacknowledged", "Alarms that no one has seen", unseen)

    stops = Tally(dict.fromkeys(product(get_args(How), SCOPES), 0))
    stops.update((s.how, _scope(controller, s.target)) for s in controller.floor.stops.values())
    yield _gauge("wcs_stops", "Paused or out of service", ["how", "scope"], stops.items())


def _scope(controller: Controller, target: str) -> str:
    if target == SITE:
        return "site"
    if target in controller.floor.equipment:
        return "equipment"
    if target in controller.devices:
        return "device"
    return "slot" if controller.floor.layout.slot(target) else "tier"


def _busy_lines(service: Service) -> bytes:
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


def _gauge(
    name: str, meaning: str, labels: Sequence[str], rows: Iterable[tuple[Sequence[str], float]]
) -> Metric:
    gauge = GaugeMetricFamily(name, meaning, labels=labels)
    for values, value in rows:
        gauge.add_metric(values, value)
    return gauge
