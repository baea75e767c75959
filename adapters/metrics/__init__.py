"""Prometheus metrics. No label holds the id of a load, a task or an order."""

from collections.abc import Callable, Sequence
from functools import partial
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

from adapters.metrics.gauges import LASTING, Gauges, busy_lines
from adapters.metrics.kinds import KindMetrics, metrics_of
from wcs.control.alarms import CURES
from wcs.protocol.events import Event
from wcs.protocol.work import OrderRequest, TaskRequest
from wcs.service.service import Service

DECISION_BUCKETS_S = (1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.025, 0.1)
CYCLE_BUCKETS_S = (10, 20, 30, 45, 60, 90, 120, 180, 300, 600, 1200, 1800, 3600, 7200, 14_400)
KINDS = {
    topic: [request.model_fields["type"].default for request in get_args(requests)]
    for topic, requests in (("task", TaskRequest), ("order", OrderRequest))
}


class Metrics:
    """Give `stopwatch` to the Service, `watch` that service, and give `render` to the web."""

    def __init__(self) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = CollectorRegistry()
        self._watched: list[Service] = []
        self._equipment: list[KindMetrics] = []
        ProcessCollector(registry=self.registry)
        self._decisions = self._histogram(
            "wcs_decision_seconds", "Wall time of one decision", DECISION_BUCKETS_S
        )
        self._cycles = self._histogram(
            "wcs_cycle_seconds", "Plant time from acceptance to completion", CYCLE_BUCKETS_S
        )
        self._lines = self._counter("wcs_order_lines", "Lines of completed orders", "result")
        self._units = self._counter("wcs_units_picked", "Units picked for orders that have ended")
        self._waves = self._counter("wcs_waves_released", "Waves released")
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
        service.subscribe(partial(self._count_equipment, service))
        self._watched.append(service)
        self._equipment = metrics_of(service.site)
        self.registry.register(Gauges(service, self._equipment))

    def render(self) -> bytes:
        """Call this on the service's event loop, since it reads the controller."""
        return generate_latest(self.registry) + b"".join(map(busy_lines, self._watched))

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
            elif event.type == "wave.released":
                self._waves.inc()
            completed = event.type.endswith(".completed")
            if completed and event.cycle_s is not None and event.kind in LASTING:
                self._cycles.labels(event.kind).observe(event.cycle_s)
            for line in event.lines or ():
                self._units.inc(line.picked)
                if completed:
                    self._lines.labels("short" if line.picked < line.ordered else "complete").inc()

    def _count_equipment(self, service: Service, events: Sequence[Event]) -> None:
        for kind in self._equipment:
            for event in events:
                kind.count(event, service.controller)

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(name, meaning.capitalize(), labels, registry=self.registry)

    def _histogram(self, name: str, meaning: str, buckets: Sequence[float]) -> Histogram:
        return Histogram(name, meaning, ["kind"], buckets=buckets, registry=self.registry)
