"""The loads and the open work of a running controller, read over its HTTP API."""

from collections.abc import Iterable, Iterator
from threading import Event
from typing import Any
from urllib.parse import quote

from adapters.cli.operate.remote import Denied, Remote
from adapters.files.recording_lines import OpeningLoad, OpenWork
from wcs.site.site import Site

_PAST_ALL_EVENTS = 2**62 - 1


class OpeningReader:
    """It asks one question at a time, and the site runs on meanwhile."""

    def __init__(self, url: str, site: Site, stop: Event) -> None:
        self._remote, self._site, self._stop = Remote(url, as_json=False), site, stop

    def read(self, stream: str | None) -> tuple[list[OpenWork], list[OpeningLoad]]:
        """`stream` is the one that the site's status names. Raises Denied."""
        if stream is None:
            raise Denied("no_controller", f"No controller of {self._site.name} is on the broker.")
        if self._remote.ask(f"events?after={_PAST_ALL_EVENTS}", "stream")["stream"] != stream:
            cause = f"{self._remote.url} is not the controller of {self._site.name} on this broker."
            raise Denied("other_controller", f"{cause} Give its address with --url.")
        work, loads = self._work(), self._until_stopped(self._remote.every("loads"))
        return work, [OpeningLoad.model_validate(load) for load in loads]

    def _work(self) -> list[OpenWork]:
        views = [("task", view) for view in self._remote.every("tasks")]
        for order in self._until_stopped([view["id"] for view in self._remote.every("orders")]):
            views.append(("order", self._remote.ask(f"orders/{quote(order, safe='')}", "lines")))
        # One that has ended since it was listed has no age, and its events tell of it.
        views = [(topic, view) for topic, view in views if view["age_s"] is not None]
        views.sort(key=lambda each: -each[1]["age_s"])
        for _, view in views:
            if "priority" in view["request"]:  # an operator may have changed it
                view["request"]["priority"] = view["priority"]
        return [OpenWork.model_validate(view | {"topic": topic}) for topic, view in views]

    def _until_stopped(self, items: Iterable[Any]) -> Iterator[Any]:
        for item in items:
            if self._stop.is_set():
                raise Denied("stopped", "The recording ended first.")
            yield item
