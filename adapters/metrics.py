"""Prometheus metrics."""

from collections.abc import Callable

from wcs.service.service import Service


class Metrics:
    """Give `stopwatch` to the Service, `watch` that service, and give `render` to the web."""

    def stopwatch(self, kind: str, decide: Callable[[], None]) -> Callable[[], None]:
        return decide

    def watch(self, service: Service) -> None:
        """Count its events from now on, and read its gauges at each scrape."""

    def render(self) -> bytes:
        raise NotImplementedError
