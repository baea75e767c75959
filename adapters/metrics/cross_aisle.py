"""How full the buffers beside a block's cross rails are."""

from collections.abc import Iterator, Sequence

from prometheus_client.core import Metric

from adapters.metrics.family import gauge
from wcs.control.controller import Controller
from wcs.protocol.events import Event
from wcs.site.cross_aisle import CrossAisleBlock

LABELS = ("block", "side", "direction")


class BlockMetrics:
    """Summed over tiers and aisles: a series for each buffer would be thousands."""

    def __init__(self, tables: Sequence[CrossAisleBlock]) -> None:
        self._buffers: dict[tuple[str, str, str], list[str]] = {}
        self._room = {block.id: block.buffer_capacity for block in tables}
        for block in tables:
            tiers = range(1, block.tiers + 1)
            for side, owners in (("aisles", block.racks), ("lifts", block.pairs)):
                for end in ("in", "out"):
                    names = [f"{owner.id}.{n}.{end}" for owner in owners for n in tiers]
                    self._buffers[block.id, side, end] = names

    def count(self, event: Event, controller: Controller) -> None:
        """The buffers are read at each scrape."""

    def collect(self, controller: Controller) -> Iterator[Metric]:
        lines, places, totes, full = controller.inventory.lines, [], [], []
        for key, names in self._buffers.items():
            counts, room = [len(lines.get(name, ())) for name in names], self._room[key[0]]
            places.append((key, room * len(names)))
            totes.append((key, sum(counts)))
            full.append((key, sum([count >= room for count in counts])))
        yield gauge("wcs_block_buffer_places", "In buffers and on landings", LABELS, places)
        yield gauge("wcs_block_buffer_totes", "In those places", LABELS, totes)
        yield gauge("wcs_block_buffers_full", "Buffers and landings with no room", LABELS, full)
