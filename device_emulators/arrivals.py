"""The world outside, which brings each accepted store's load to its infeed."""

from bisect import bisect_left
from collections.abc import Callable

from device_emulators.floor import Load
from device_emulators.world import World
from wcs.protocol.events import Event

Delay = Callable[[Event], float | None]  # seconds until the load comes, or None for never

MAX_STREAMS = 8
MAX_SEQS = 10_000  # for each stream; anything older counts as seen
RETRY_S = 2.0  # a load waits outside an infeed that is full


class Arrivals:
    __slots__ = ("delay", "seen", "world")

    def __init__(self, world: World) -> None:
        self.world = world
        self.delay: Delay | None = None
        self.seen: dict[str, list[int]] = {}  # sorted; the stream heard last comes last

    def hear(self, event: Event) -> None:
        others = self.world.others
        placed = event.type in ("task.completed", "stock.adjusted")
        if others and placed and not (event.stream and self._is_repeat(event.stream, event.seq)):
            others.strays.placed(event)
        if event.type != "task.accepted" or event.kind != "store" or not event.load:
            return
        if event.stream and self._is_repeat(event.stream, event.seq):
            return
        if others:
            others.strays.announced(event)
        world = self.world
        line = world.floor.find(event.location)
        if line is None or line.place.kind != "infeed":
            return
        if event.load in world.floor.loads or event.load in world.transit.journeys:
            return
        delay_s = 0.0 if self.delay is None else self.delay(event)
        if delay_s is not None:
            load = Load(event.load, event.sku, event.quantity, event.height)
            now_s = world.agenda.now_s
            world.transit.start(load, line, now_s + max(delay_s, 0.0), RETRY_S)
            world.agenda.run_until(now_s)

    def _is_repeat(self, stream: str, seq: int) -> bool:
        seqs = self.seen[stream] = self.seen.pop(stream, [])
        if len(self.seen) > MAX_STREAMS:
            del self.seen[next(iter(self.seen))]
        at = bisect_left(seqs, seq)
        if (at < len(seqs) and seqs[at] == seq) or (at == 0 and len(seqs) >= MAX_SEQS):
            return True
        seqs.insert(at, seq)
        del seqs[:-MAX_SEQS]
        return False
