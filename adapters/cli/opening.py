"""The loads and the open work of a running controller, read over its HTTP API."""

from collections.abc import Iterable, Iterator
from itertools import product
from random import Random
from threading import Event
from urllib.parse import quote

from adapters.cli.remote import Denied, Remote
from adapters.files.recording_lines import OpeningLoad, OpenWork
from wcs.site.places import slot_name
from wcs.site.site import Site

SAMPLED_SLOTS = 200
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
        return self._work(), self._loads()

    def _work(self) -> list[OpenWork]:
        views = [("task", view) for view in self._remote.every("tasks")]
        for order in self._until_stopped(view["id"] for view in self._remote.every("orders")):
            views.append(("order", self._remote.ask(f"orders/{quote(order, safe='')}", "lines")))
        # One that has ended since it was listed has no age, and its events tell of it.
        views = [(topic, view) for topic, view in views if view["age_s"] is not None]
        views.sort(key=lambda each: -each[1]["age_s"])
        for _, view in views:
            if "priority" in view["request"]:  # an operator may have changed it
                view["request"]["priority"] = view["priority"]
        return [OpenWork.model_validate(view | {"topic": topic}) for topic, view in views]

    def _loads(self) -> list[OpeningLoad]:
        loads: dict[str, OpeningLoad] = {}
        for sku in self._until_stopped(view["sku"] for view in self._remote.every("stock")):
            for view in self._remote.every(f"stock/{quote(sku, safe='')}"):
                loads[view["id"]] = OpeningLoad.model_validate(view)
        # The API lists loads by SKU. Those without one are found only slot by slot, which is
        # slow, so a sample says first whether the site has any.
        taken = {load.location for load in loads.values()}
        slots = [slot for slot in self._slots() if slot not in taken]
        sample = Random(0).sample(slots, min(len(slots), SAMPLED_SLOTS))
        if any(load.sku is None for load in self._loads_in(sample)):
            loads |= {load.id: load for load in self._loads_in(slots)}
        return list(loads.values())

    def _slots(self) -> Iterator[str]:
        for aisle in self._site.aisles:
            tiers, depths = range(1, aisle.tiers + 1), range(1, aisle.depth + 1)
            for place in product(tiers, range(2 * aisle.columns), depths):
                yield slot_name(aisle.id, *place)

    def _loads_in(self, slots: Iterable[str]) -> Iterator[OpeningLoad]:
        for slot in self._until_stopped(slots):
            if view := self._remote.ask(f"slots/{slot}", "load")["load"]:
                yield OpeningLoad.model_validate(view)

    def _until_stopped(self, names: Iterable[str]) -> Iterator[str]:
        for name in names:
            if self._stop.is_set():
                raise Denied("stopped", "The recording ended first.")
            yield name
