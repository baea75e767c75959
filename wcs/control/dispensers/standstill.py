"""Tells when a line stands still for an empty channel, and for how long it stood."""

from wcs.control.errors import Wait
from wcs.control.floor import Floor
from wcs.control.records import LineRecord
from wcs.protocol.events import Event


class Standstill:
    def __init__(self, floor: Floor, line: LineRecord) -> None:
        self._floor, self._line = floor, line

    @property
    def total_s(self) -> float:
        """Since the store was new, with the stop that may be going on."""
        since_s = self._line.stopped_since_s
        return self._line.stood_s + (0.0 if since_s is None else self._floor.now_s - since_s)

    def begin(self, dispenser: str, sku: str, wait: Wait) -> None:
        floor, line = self._floor, self._line
        if line.stopped_since_s is None:
            line.stopped_since_s = floor.now_s
            floor.keep(line)
            event = Event("line.stopped", line.id, sku=sku, device=dispenser)
            event.reason, event.detail = wait
            floor.tell(event)

    def end(self) -> None:
        floor, line = self._floor, self._line
        if line.stopped_since_s is not None:
            stood_s = max(0.0, floor.now_s - line.stopped_since_s)
            line.stood_s, line.stopped_since_s = line.stood_s + stood_s, None
            floor.keep(line)
            floor.tell(Event("line.resumed", line.id, cycle_s=round(stood_s, 3)))
