"""What dispenser lines have given out, how long they have stood, and their restocks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import get_args

from prometheus_client.core import Metric

from adapters.metrics.family import counter, gauge
from wcs.control.controller import Controller
from wcs.control.records import Order
from wcs.protocol.events import Event
from wcs.site.dispensers import DispenserLine, Stage

STAGES = get_args(Stage)
ENDINGS = ("order.completed", "order.cancelled", "order.failed")
RESULTS = ("complete", "short", "full")


class DispenserMetrics:
    def __init__(self, tables: Sequence[DispenserLine]) -> None:
        self._names = names = [table.id for table in tables]
        self._pieces = {(name,): 0 for name in names}
        self._stops = {(name,): 0 for name in names}
        self._done = Counter(dict.fromkeys(product(names, STAGES, RESULTS), 0))
        # An order's last event does not name its line, and by then the controller has let it go.
        self._orders: dict[str, Order] = {}
        self._watched: Controller | None = None

    def count(self, event: Event, controller: Controller) -> None:
        if controller is not self._watched:
            self._watched, self._orders = controller, dict(controller.orders)
        name = event.id or ""
        if event.type == "order.accepted" and name in controller.orders:
            self._orders[name] = controller.orders[name]
        elif event.type in ENDINGS and (order := self._orders.pop(name, None)):
            if (key := (order.area or "",)) in self._pieces:
                self._pieces[key] += sum([line.picked for line in event.lines or ()])
        elif event.type == "restock.completed":
            line = (event.location or "").partition(".")[0]
            self._done[line, event.kind, event.reason or "complete"] += 1
        elif event.type == "line.stopped":
            self._stops[name,] += 1

    def collect(self, controller: Controller) -> Iterator[Metric]:
        lines = controller.dispenser_lines.values()
        stood = [((line.id,), line.standstill.total_s) for line in lines]
        yield counter("wcs_line_standstill_seconds", "For empty channels", ["line"], stood)
        yield counter("wcs_line_standstills", "For empty channels", ["line"], self._stops.items())
        yield counter("wcs_pieces_dispensed", "For ended orders", ["line"], self._pieces.items())
        labels = ["line", "stage", "result"]
        yield counter("wcs_restocks_completed", "Confirmed", labels, self._done.items())

        opened = Counter(dict.fromkeys(product(self._names, STAGES), 0))
        opened.update((x.id, each.stage) for x in lines for each in x.restocks.open.values())
        yield gauge("wcs_restocks_open", "Not yet confirmed", ["line", "stage"], opened.items())
        empty = [((x.id,), sum([not it.channel for it in x.stock.levels.values()])) for x in lines]
        yield gauge("wcs_channels_empty", "SKUs with no piece in their channels", ["line"], empty)
