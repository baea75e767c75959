"""A gauge or a counter with labels, from its rows."""

from collections.abc import Iterable, Sequence
from functools import partial

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric


def _filled(
    kind: type[GaugeMetricFamily | CounterMetricFamily],
    name: str,
    meaning: str,
    labels: Sequence[str],
    rows: Iterable[tuple[Sequence[str], float]],
) -> Metric:
    family = kind(name, meaning, labels=labels)
    for values, value in rows:
        family.add_metric(values, value)
    return family


gauge = partial(_filled, GaugeMetricFamily)
counter = partial(_filled, CounterMetricFamily)
